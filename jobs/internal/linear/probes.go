package linear

// locate returns the right-hand side and the unknown of a probe, counted from 0.
// A probe counts them from 1, and may leave out the first right-hand side.
func locate(index []int) (side, i int) {
	if len(index) > 1 {
		side = index[1] - 1
	}
	return side, index[0] - 1
}

// shownProbes returns the job's, or else a few unknowns of every right-hand side.
func (t *task) shownProbes() (probes [][]int) {
	n, sides := t.size()
	add := func(side, i int) {
		index := []int{i + 1}
		if sides > 1 {
			index = append(index, side+1)
		}
		probes = append(probes, index)
	}
	for _, probe := range t.probes {
		add(locate(probe))
	}
	if t.probes == nil {
		for side := range sides {
			for _, i := range fewUnknowns(n, side) {
				add(side, i)
			}
		}
	}
	return probes
}

// fewUnknowns returns all of a small system's, and else the first, the middle and the last.
// Of many right-hand sides, the later ones show only their first.
func fewUnknowns(n, side int) (unknowns []int) {
	const few = 10
	switch {
	case side >= few:
		return []int{0}
	case n > few:
		return []int{0, (n - 1) / 2, n - 1}
	}
	for i := range n {
		unknowns = append(unknowns, i)
	}
	return unknowns
}
