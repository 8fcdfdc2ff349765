package spline

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/simlink"
	"github.com/pincer/pincer/kernels/interval"
)

func smallMesh() Mesh { return Mesh{{{0, 0.25, 1}, {0, 1}}, {{0, 1}, {0, 0.1, 0.2, 1}}} }

func newCertificate() *Certificate {
	r, m := rand.New(rand.NewPCG(62, 5)), smallMesh()
	draw := func() Spline { return Spline{randomCoefficients(r, m, 1), randomCoefficients(r, m, 1e-310)} }
	return &Certificate{m, draw(), draw(), interval.Interval{Lo: -1, Hi: math.Inf(1)}, interval.Interval{Lo: 0, Hi: 5}}
}

func TestCoefficientsAreNumberedWithXFastest(t *testing.T) {
	m := smallMesh()
	if m.Shape() != [3]int{9 + 8 - 1, 8 + 10 - 1, 1} || m.Len() != 16*17 || m.Cells(0) != 3 || m.Cells(2) != 1 {
		t.Errorf("the shape is %v", m.Shape())
	}
	var got, want []int
	m.Coefficients([3]int{1, 1}, func(i int) { got = append(got, i) })
	for i := range 16 * 17 {
		if i%16 >= 8 && i/16 >= 7 {
			want = append(want, i)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the last patch has %v", got)
	}
	other := smallMesh()
	other[1][1][2] = 0.3
	if !m.Equal(smallMesh()) || m.Equal(other) || m.Equal(m[:1]) {
		t.Error("meshes are not told apart by their knots")
	}
}

func TestMalformedCertificatesAreRefused(t *testing.T) {
	l, nan, inf := newSpace(t, smallMesh()).Layout, math.NaN(), math.Inf(1)
	for name, spoil := range map[string]func(*Certificate){
		"no mesh":                 func(c *Certificate) { c.Mesh = nil },
		"an axis too many":        func(c *Certificate) { c.Mesh = append(c.Mesh, c.Mesh[0]) },
		"a segment too few":       func(c *Certificate) { c.Mesh[0] = [][]float64{{0, .1, .2, .3, .4, .5, .6, .7, .8, 1}} },
		"no knots":                func(c *Certificate) { c.Mesh[1][0] = nil },
		"one knot":                func(c *Certificate) { c.Mesh[1][0] = []float64{0} },
		"a late first knot":       func(c *Certificate) { c.Mesh[1][1][0] = 0.01 },
		"an early last knot":      func(c *Certificate) { c.Mesh[1][1][3] = 1 - 0x1p-53 },
		"a double knot":           func(c *Certificate) { c.Mesh[1][1][2] = 0.1 },
		"falling knots":           func(c *Certificate) { c.Mesh[0][0][1] = 2 },
		"a knot that is NaN":      func(c *Certificate) { c.Mesh[0][0][1] = nan },
		"a short head":            func(c *Certificate) { c.Lower.Head = c.Lower.Head[1:] },
		"no tail":                 func(c *Certificate) { c.Lower.Tail = nil },
		"an infinite head":        func(c *Certificate) { c.Upper.Head[7] = -inf },
		"a tail that is NaN":      func(c *Certificate) { c.Upper.Tail[7] = nan },
		"a range below the clamp": func(c *Certificate) { c.Range.Lo = -2 },
		"a range above the clamp": func(c *Certificate) { c.Clamp.Hi = 4 },
		"an empty range":          func(c *Certificate) { c.Range.Lo = 6 },
		"a range that is NaN":     func(c *Certificate) { c.Range.Hi = nan },
		"a clamp that is NaN":     func(c *Certificate) { c.Clamp.Lo = nan },
		"a range at +Inf":         func(c *Certificate) { c.Range = interval.Point(inf) },
		"a range at -Inf":         func(c *Certificate) { c.Clamp, c.Range = interval.Entire(), interval.Point(-inf) },
	} {
		c := newCertificate()
		spoil(c)
		if c.Validate(l) == nil {
			t.Errorf("%s is accepted", name)
		}
	}
	for _, within := range []interval.Interval{interval.Entire(), interval.Point(0)} {
		c := newCertificate()
		c.Clamp, c.Range = within, within
		if err := c.Validate(l); err != nil {
			t.Errorf("with the range %v: %v", within, err)
		}
	}
}

func TestEachRankGetsItsOwnCopy(t *testing.T) {
	for _, ranks := range []int{1, 5} {
		original := newCertificate()
		copies := make([]*Certificate, ranks)
		err := simlink.Run(t.Context(), simlink.Model{Latency: 1e-5}, ranks, func(w *comm.World) (err error) {
			var given *Certificate
			if w.Rank() == 0 {
				given = original
			}
			copies[w.Rank()], err = Broadcast(w, given)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		original.Mesh[0][0][1], original.Lower.Head[0], original.Upper.Tail[0] = 0.5, 9, 9
		for rank, c := range copies {
			if !reflect.DeepEqual(c, newCertificate()) {
				t.Errorf("rank %d of %d has another certificate", rank, ranks)
			}
		}
	}
}
