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

// Lines returns the line searches in a cycle.
func (p Pattern) Lines() (lines int) {
	for k, first := range p.First {
		lines += k - first + 1
	}
	return lines
}

// FindPattern returns a good one, given groups of variables that interact. It tries
// their own order, and orders that keep groups together and put a border last.
func FindPattern(n int, groups [][]int) Pattern {
	in, degree := make([][]int, n), make([]int, n)
	for g, group := range groups {
		for _, v := range group {
			in[v], degree[v] = append(in[v], g), degree[v]+len(group)-1
		}
	}
	byDegree := Band(n, 0).Order
	slices.SortStableFunc(byDegree, func(a, b int) int { return cmp.Compare(degree[a], degree[b]) })
	best := inOrder(Band(n, 0).Order, groups)
	for _, border := range []int{4*degree[byDegree[n/2]] + 2, degree[byDegree[n-1]] + 1} {
		if p := inOrder(spread(byDegree, in, groups, func(v int) bool { return degree[v] >= border }), groups); p.Lines() < best.Lines() {
			best = p
		}
	}
	return best
}

func inOrder(order []int, groups [][]int) Pattern {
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

// spread orders the variables breadth first, from those with few partners.
func spread(seeds []int, in, groups [][]int, isBorder func(int) bool) (order []int) {
	placed, opened := make([]bool, len(seeds)), make([]bool, len(groups))
	place := func(v int) {
		if !placed[v] && !isBorder(v) {
			placed[v], order = true, append(order, v)
		}
	}
	for _, seed := range seeds {
		next := len(order)
		for place(seed); next < len(order); next++ {
			for _, g := range in[order[next]] {
				for i := 0; i < len(groups[g]) && !opened[g]; i++ {
					place(groups[g][i])
				}
				opened[g] = true
			}
		}
	}
	return append(order, slices.DeleteFunc(slices.Clone(seeds), func(v int) bool { return placed[v] })...)
}
