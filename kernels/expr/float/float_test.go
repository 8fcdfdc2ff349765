package float

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/oracle"
)

func Example() {
	tree, _ := syntax.Parse("sum(i, 1, 2, (x[i+1] - x[i])^2)", syntax.Scope{Arrays: []string{"x"}, Sums: true}, syntax.Value)
	b, x := NewBuilder(3)
	p := b.Program(b.Build(tree, Scope{Names: map[string]Term{}, Arrays: map[string][]Term{"x": x}}))
	at := []float64{0, 1, 4}
	fmt.Println(p.Run(at), p.Gradient(at, []float64{1}), p.Groups(0, false))
	// Output: [10] [-2 -4 6] [[1 2] [0 1]]
}

func TestValuesAndGradientsAgreeWithTheOracle(t *testing.T) {
	r, judged, off := rand.New(rand.NewPCG(9, 0)), 0, 0
	for range 1000 {
		f, at := oracle.RandomFormula(r, 3), []float64{r.NormFloat64(), r.NormFloat64()}
		tree, _ := syntax.Parse(f.Text, syntax.Scope{Names: []string{"u", "x"}}, syntax.Value)
		b, inputs := NewBuilder(2)
		p, h := b.Program(b.Build(tree, Scope{Names: map[string]Term{"u": inputs[0], "x": inputs[1]}})), oracle.Of(0x1p-100)
		want, moved := f.At(oracle.Of(at[0]), oracle.Of(at[1])), f.At(oracle.Add(oracle.Of(at[0]), h), oracle.Of(at[1]))
		if want == nil || moved == nil {
			continue
		}
		near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-9*(1+math.Abs(want)) }
		judged++
		if !near(p.Run(at)[0], oracle.Float(want)) ||
			!near(p.Gradient(at, []float64{1})[0], oracle.Float(oracle.Div(oracle.Sub(moved, want), h))) {
			t.Log(f.Text, at)
			off++
		}
	}
	// Doubles cannot follow the few formulas that cancel or overflow.
	if judged < 600 || off > judged/100 {
		t.Errorf("%d of %d are off", off, judged)
	}
}
