package vcycle

import "github.com/pincer/pincer/partition"

// gatherBelow is the size of a grid at which one rank does the work of all in
// less time than an exchange takes.
const gatherBelow = 40_000

// A plan says, by rank, which layers of a level each works on.
//
// Every half sweep spoils one more layer at each end of what a rank holds. So it
// fetches the right side for enough layers to end with all that the finer level
// needs of it, and there is no exchange on the way up. A small level is the
// exception: rank 0 does it all, and hands out the result.
type plan struct {
	rhsOwned   []partition.Range // it computes the right side of these
	needed     []partition.Range // the finer level needs the solution in these
	solved     []partition.Range // it computes the solution in these
	restricted []partition.Range // it restricts from these
	gathered   bool
}

func newPlan(s shape, rhsOwned, needed []partition.Range) plan {
	p := plan{rhsOwned: rhsOwned, needed: needed, solved: make([]partition.Range, len(rhsOwned)), restricted: rhsOwned}
	p.gathered = s.unknowns() < gatherBelow
	if p.gathered {
		p.solved[0] = partition.Range{Hi: s[AcrossLayers] - 1}
		p.restricted = p.solved
		return p
	}
	for rank := range rhsOwned {
		p.solved[rank] = rhsOwned[rank].Hull(needed[rank])
	}
	return p
}

// smoothed is where the sweeps after the correction must start: one more layer for each half sweep.
func smoothed(solved partition.Range) partition.Range { return solved.Grow(2 * postSweeps) }

// rhsFetched is where the sweep before it must start, and so where the rank needs the right side.
func rhsFetched(solved partition.Range) partition.Range { return smoothed(solved).Grow(1) }

// guessFetched is where that sweep reads e, unless it starts from zero.
func guessFetched(solved partition.Range) partition.Range { return rhsFetched(solved).Grow(1) }

// below returns the plan of the next level, whose layers may be every other one.
func (p plan) below(fine, coarse shape) plan {
	needed := partition.Map(p.solved, func(r partition.Range) partition.Range {
		return smoothed(r).Intersect(fine.inner(AcrossLayers))
	})
	if coarse[AcrossLayers] == fine[AcrossLayers] {
		return newPlan(coarse, p.restricted, needed)
	}
	return newPlan(coarse,
		partition.Map(p.restricted, func(r partition.Range) partition.Range {
			return partition.Range{Lo: (r.Lo + 1) / 2, Hi: (r.Hi + 1) / 2}
		}),
		partition.Map(needed, func(r partition.Range) partition.Range {
			if r.Len() == 0 {
				return partition.Range{}
			}
			return partition.Range{Lo: r.Lo / 2, Hi: r.Hi/2 + 1}
		}))
}
