package quotient

import (
	"math"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
)

func TestSpecialFunctionsOnTheWholeLine(t *testing.T) {
	const (
		steepestErf = 2 / math.SqrtPi
		room        = 1e-14
	)
	inf := math.Inf(1)
	constants := func(n *expr.Node) (interval.Interval, bool) { return expr.Enclose(n, nil) }
	for _, c := range []struct {
		text             string
		total, connected bool
		lo, hi           float64 // of the quotients
	}{
		{"asinh(u)", true, true, 0, 1},
		{"erf(u)", true, true, 0, steepestErf},
		{"erfc(u)", true, true, -steepestErf, 0},
		{"erf(sqrt(u))", false, true, 0, inf},
		{"log10(u)", false, true, 0, inf},
		{"log10(u^2 - 1)", false, false, -inf, inf},
	} {
		n, err := expr.Parse(c.text, expr.Scope{"u": expr.Variable(0)})
		if err != nil {
			t.Fatal(err)
		}
		got, want := New(n, 0, 1).Over(interval.Entire(), constants), interval.Interval{Lo: c.lo, Hi: c.hi}
		isSharp := got.Slope.Within(interval.Interval{Lo: c.lo * (1 + room), Hi: c.hi * (1 + room)})
		if got.Total != c.total || got.Connected != c.connected || !want.Within(got.Slope) || !isSharp {
			t.Errorf("%s gave %+v", c.text, got)
		}
	}
}
