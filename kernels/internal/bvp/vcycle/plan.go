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
	made     []partition.Range // it computes the right side of these
	needed   []partition.Range // the finer level needs the solution in these
	solved   []partition.Range // it computes the solution in these
	work     []partition.Range // it restricts from these
	gathered bool
}

func newPlan(s shape, made, needed []partition.Range) plan {
	p := plan{made: made, needed: needed, solved: make([]partition.Range, len(made)), work: made}
	p.gathered = s.unknowns() < gatherBelow
	if p.gathered {
		p.solved[0] = partition.Range{Hi: s[AcrossLayers] - 1}
		p.work = p.solved
		return p
	}
	for rank := range made {
		p.solved[rank] = made[rank].Hull(needed[rank])
	}
	return p
}

// smoothed is where the last sweeps must start, and held where the first must.
func smoothed(solved partition.Range) partition.Range { return solved.Grow(2 * postSweeps) }

func held(solved partition.Range) partition.Range { return smoothed(solved).Grow(2) }

// below returns the plan of the next level, whose layers may be every other one.
func (p plan) below(fine, coarse shape) plan {
	needed := partition.Map(p.solved, func(r partition.Range) partition.Range {
		return smoothed(r).Intersect(fine.inner(AcrossLayers))
	})
	if coarse[AcrossLayers] == fine[AcrossLayers] {
		return newPlan(coarse, p.work, needed)
	}
	return newPlan(coarse,
		partition.Map(p.work, func(r partition.Range) partition.Range {
			return partition.Range{Lo: (r.Lo + 1) / 2, Hi: (r.Hi + 1) / 2}
		}),
		partition.Map(needed, func(r partition.Range) partition.Range {
			if r.Len() == 0 {
				return partition.Range{}
			}
			return partition.Range{Lo: r.Lo / 2, Hi: r.Hi/2 + 1}
		}))
}
