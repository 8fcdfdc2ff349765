package oracle

import (
	"math/big"
	"slices"
)

// Solutions returns those of the Problem, as C arrays: all of them, if the reaction is
// Piecewise or the job IsMonotone.
func (j *Job) Solutions() (all [][]*big.Float) {
	if j.with.Reaction == Piecewise {
		return j.enumerate()
	}
	starts := []float64{0.5}
	if j.with.Reaction == Folded {
		starts = []float64{-3, 0, 2, 5}
	}
	for _, start := range starts {
		u, _ := j.Solve(start)
		if u == nil && j.KFactor != nil {
			u = j.solveByContinuation(start)
		}
		isKnown := func(other []*big.Float) bool { return slices.EqualFunc(u, other, agree) }
		if u != nil && !slices.ContainsFunc(all, isKnown) {
			all = append(all, u)
		}
	}
	return all
}

// solveByContinuation follows the solution as the factor κ(u) of k becomes (1 − t) + t·κ(u), for t from 0 to 1.
func (j *Job) solveByContinuation(start float64) []*big.Float {
	p, u := j.Problem, slices.Repeat([]*big.Float{Of(start)}, j.Size())
	for _, t := range []float64{0, 0.125, 0.5, 1} {
		p.KFactor = func(u *big.Float) *big.Float { return Add(Of(1-t), Mul(Of(t), j.KFactor(u))) }
		u, _ = p.SolveFrom(func(at int) *big.Float { return u[at] })
		if u == nil {
			return nil
		}
	}
	return u
}

// IsMonotone reports whether f rises and neither k nor a side may undo that. There is then at most one solution.
func (j *Job) IsMonotone() bool {
	return j.with.Reaction.Rises() && !j.Traits[KOfU] && !j.Traits[FluxOfU] && !j.Traits[TransferOfU]
}

// agree reports whether two results of Newton's method are the same number.
func agree(a, b *big.Float) bool { return Abs(Sub(a, b)).Cmp(Of(1e-50)) < 0 }

// enumerate tries each way to give every unknown a segment. That makes the system
// linear, and its solution is one of the Problem if it lies in those segments.
func (j *Job) enumerate() (all [][]*big.Float) {
	unknowns := j.Unknowns()
	j.chosen = map[int]segment{}
	var assign func(rest []int)
	assign = func(rest []int) {
		if len(rest) > 0 {
			for _, s := range j.segments {
				j.chosen[rest[0]] = s
				assign(rest[1:])
			}
			return
		}
		u, _ := j.Solve(0)
		if u == nil {
			panic("oracle: a system with random slopes is singular")
		}
		if !slices.ContainsFunc(unknowns, func(at int) bool { return !j.chosen[at].holds(u[at]) }) {
			all = append(all, u)
		}
	}
	assign(unknowns)
	return all
}
