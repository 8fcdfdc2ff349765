package narrow

import (
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/model"
)

func started(t *testing.T, s *grid.System, settings Settings, lower, upper string) *Box {
	t.Helper()
	b, err := New(locallink.Alone(), s, s.Layers(), settings)
	if err == nil {
		err = b.Start(model.Box(lower, upper))
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// With unit weights one kernel does the whole step, and otherwise the stencil has its part.
func TestNewtonsStepIsThatOfTheReferenceOperator(t *testing.T) {
	for name, s := range model.Varied("u + u^3") {
		if s.Facts.Quasilinear { // its steps start from the ends
			continue
		}
		b, operator := started(t, s, Settings{}, "-1 - x^2", "4 + x"), reference.New(s)
		before := vector.NewSpan(b.Len())
		before.Copy(b.X)
		old := func(p grid.Point) interval.Interval { return before.At(b.Position(p)) }
		b.UpdateAll()
		if !b.TakeTally().Changed {
			t.Errorf("%s: the step does nothing", name)
		}
		for p := range model.Points(s.Unknowns) {
			// X ∩ (m − R/D)
			x := old(p)
			m := interval.Point(x.Mid())
			r := operator.Apply(p, m, old).Add(operator.Source(p, m).Interval)
			d := operator.Diagonal(p, x, old).Add(operator.At(b.prime(), p, x, m.Lo).Interval)
			want, got := x.Intersect(m.Sub(r.Div(d))), b.X.At(b.Position(p))
			if b.IsUnknown(p) && !model.Agree(got, want) {
				t.Fatalf("%s: %v at %v, and the reference has %v", name, got, p, want)
			}
		}
	}
}

func TestAKernelAloneCannotProveABoxEmpty(t *testing.T) {
	// The solution is 1 everywhere. The kernels are given a source that they find far too large.
	for _, lines := range []bool{false, true} {
		for lower, holdsSolution := range map[string]bool{"0.5": true, "1.5": false} {
			b := started(t, model.System("u - 1", "1", 1), Settings{Lines: lines}, lower, "2")
			b.steps[0].fScale = interval.Point(1e6)
			if lines {
				b.UpdateLines(0)
			} else {
				b.UpdateAll()
			}
			outcome, err := b.Outcome(until.Stalled)
			if err != nil || (outcome.Stop == until.NoSolution) == holdsSolution {
				t.Errorf("lines %v, from %s: %+v, %v", lines, lower, outcome, err)
			}
		}
	}
}
