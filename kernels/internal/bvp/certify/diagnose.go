package certify

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// A Cause is why a proof has failed. No bound rests on this file.
type Cause int

// The causes.
const (
	NotStable       Cause = iota // J·v is not proved positive, or δ outgrew every trial box
	SourceUndefined              // in some part of the box
	SourceJumps
	SourceFallsSteeply // its difference quotients have no lower bound
	BadConductivity    // k is not proved positive and Lipschitz
	SteepConductivity  // F_p is not proved to fall as a neighbour rises
)

// A Failure says why nothing was proved.
type Failure struct {
	Cause Cause
	Place string // "" for NotStable
}

// Diagnose returns the first cause that some unknown of a region shows, or else NotStable.
func (p *Prover) Diagnose(r Region) (*Failure, error) {
	continuous := p.Compile(expr.Strict(p.System.Source, expr.SetOf(grid.U)))
	undefined := func(values vector.Span) func(int) bool { return func(lane int) bool { return !values.Defined(lane) } }
	unbounded := func(least []float64) func(int) bool {
		return func(lane int) bool { return !(least[lane] > math.Inf(-1)) }
	}
	tests := []func(first, n int) func(lane int) bool{
		SourceUndefined: func(first, n int) func(int) bool {
			_, values := p.Source(first, r.Box(first, n))
			return undefined(values)
		},
		SourceJumps: func(first, n int) func(int) bool {
			*continuous.Input(grid.U) = r.Box(first, n)
			continuous.Run(first, n)
			return undefined(continuous.Output(0))
		},
		SourceFallsSteeply: func(first, n int) func(int) bool { return unbounded(p.primeOn(r, first, n)) },
		BadConductivity: func(first, n int) func(int) bool {
			p.Stencil.Move(first, n)
			couplings := p.lineariseWeights(r.Box, first, n).Couplings[:2*p.Dim]
			return func(lane int) bool {
				return slices.ContainsFunc(couplings, func(c vector.Span) bool { return !c.Defined(lane) })
			}
		},
		SteepConductivity: func(first, n int) func(int) bool {
			const noticeable = 0.01 // relative to the weights
			j, isSteep := p.Linearise(r, first, n), make([]bool, n)
			sums := p.scratch.spare.Cut(0, n)
			p.Stencil.Diagonal(sums, vector.Thin(p.zeros))
			p.eachAdverse(&j, func(lane, q int, size float64) {
				isSteep[lane] = isSteep[lane] || size > noticeable*sums.Hi()[lane] && p.IsUnknown(p.Point(q))
			})
			return func(lane int) bool { return isSteep[lane] }
		},
	}
	if !p.Facts.Quasilinear {
		tests = tests[:BadConductivity]
	}
	for cause := SourceUndefined; int(cause) < len(tests); cause++ {
		at, found := p.FirstUnknown(tests[cause])
		if place, err := p.FirstPlace(p.c, at, found); place != "" || err != nil {
			return &Failure{cause, place}, err
		}
	}
	return &Failure{Cause: NotStable}, nil
}
