package directions

import (
	"cmp"
	"slices"
)

// A Pattern is the order in which a cycle takes the variables. The point of the
// k-th needs no search before step First[k]: it interacts with none before that.
type Pattern struct{ Order, First []int }

// Band returns the pattern in which variables interact up to a distance.
func Band(n, distance int) Pattern {
	p := Pattern{make([]int, n), make([]int, n)}
	for k := range n {
		p.Order[k], p.First[k] = k, max(k-distance, 0)
	}
	return p
}

// fullPattern returns the pattern in which all variables interact.
func fullPattern(order []int) Pattern { return Pattern{order, make([]int, len(order))} }

// Lines returns the line searches in a cycle.
func (p Pattern) Lines() (lines int) {
	for k, first := range p.First {
		lines += k - first + 1
	}
	return lines
}

// FindPattern returns one with few line searches, given groups of variables that interact.
// It tries their own order, and orders that keep groups together and put a border last.
func FindPattern(n int, groups [][]int) Pattern {
	groupsOf, degree := make([][]int, n), make([]int, n)
	for g, group := range groups {
		for _, v := range group {
			groupsOf[v] = append(groupsOf[v], g)
			degree[v] += len(group) - 1
		}
	}
	byDegree := Band(n, 0).Order
	slices.SortStableFunc(byDegree, func(a, b int) int { return cmp.Compare(degree[a], degree[b]) })

	// The border is the variables with some degree or more: far above the median, or above all.
	median, greatest := degree[byDegree[n/2]], degree[byDegree[n-1]]
	farAboveMedian, noBorder := 4*median+2, greatest+1
	best := patternOf(Band(n, 0).Order, groups)
	for _, borderDegree := range []int{farAboveMedian, noBorder} {
		order := breadthFirst(byDegree, groupsOf, groups, func(v int) bool { return degree[v] >= borderDegree })
		if p := patternOf(order, groups); p.Lines() < best.Lines() {
			best = p
		}
	}
	return best
}

// patternOf returns the pattern of some groups when the variables are taken in an order.
func patternOf(order []int, groups [][]int) Pattern {
	p, place := Band(len(order), 0), make([]int, len(order))
	for k, v := range order {
		p.Order[k], place[v] = v, k
	}
	for _, group := range groups {
		first := len(order)
		for _, v := range group {
			first = min(first, place[v])
		}
		for _, v := range group {
			p.First[place[v]] = min(p.First[place[v]], first)
		}
	}
	return p
}

// breadthFirst orders the variables as Cuthill and McKee do, from each seed that has not
// been reached. Those of the border come last.
func breadthFirst(seeds []int, groupsOf, groups [][]int, isBorder func(int) bool) (order []int) {
	placed, visited := make([]bool, len(seeds)), make([]bool, len(groups))
	place := func(v int) {
		if !placed[v] && !isBorder(v) {
			placed[v] = true
			order = append(order, v)
		}
	}
	for _, seed := range seeds {
		next := len(order)
		place(seed)
		for ; next < len(order); next++ {
			for _, g := range groupsOf[order[next]] {
				if visited[g] {
					continue
				}
				visited[g] = true
				for _, v := range groups[g] {
					place(v)
				}
			}
		}
	}
	border := slices.DeleteFunc(slices.Clone(seeds), func(v int) bool { return placed[v] })
	return append(order, border...)
}
