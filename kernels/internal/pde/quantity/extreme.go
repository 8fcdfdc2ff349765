package quantity

import (
	"cmp"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// The search for an extreme. These only decide how tight its bounds are.
const (
	pieces     = 4    // into which a window is cut; a power of 2, so that the cuts are exact
	mostLevels = 16   // which leaves the bits of a window's ends within a double
	fewBoxes   = 512  // up to so many, windows are cut along every axis
	manyBoxes  = 8192 // and up to so many, along the axis that has the fewest; that follows a ridge
	closeness  = 0.05 // the part of the bounds' width that the search may add
	lastBits   = 0x1p-46
)

// Extremes returns bounds on the infimum and the supremum of the solution over the domain.
func Extremes(p *signs.Proof) (minimum, maximum interval.Interval) {
	c := p.Certificate()
	return least(p, c.Lower, c.Upper, 1), least(p, c.Upper, c.Lower, -1).Neg()
}

// A search is branch and bound for the infimum of sign·u, which lies between two fields.
type search struct {
	proof        *signs.Proof
	below, above spline.Field
	value        *model.Formula
	floor        float64 // sign·u is nowhere less
	upper        float64 // it is at most this somewhere
	reached      float64 // below is about this somewhere, so the lower bound cannot get any better
}

func least(p *signs.Proof, below, above spline.Spline, sign float64) interval.Interval {
	l, signed := p.Cover().Layout, func(x interval.Interval) interval.Interval { return x.Mul(interval.Point(sign)) }
	s := search{
		proof: p, below: below.Times(sign), above: above.Times(sign), value: model.Compile(model.Value(0)),
		floor: signed(p.Certificate().Range).Lo, upper: math.Inf(1), reached: math.Inf(1),
	}
	for i, f := range l.Faces {
		if f.Value == nil {
			continue
		}
		for _, value := range model.Plainly(expr.Mul(expr.Number(sign), f.Value), p.Boxes(len(l.Patches)+i)) {
			s.upper = min(s.upper, value.Hi)
		}
	}
	lows := make([][]float64, len(l.Patches))
	for piece := range lows {
		for _, box := range p.Boxes(piece) {
			u := signed(box[grid.U])
			lows[piece] = append(lows[piece], u.Lo)
			s.upper = min(s.upper, u.Hi)
		}
	}
	s.reached = s.upper
	lower := math.Inf(1)
	for piece, inside := range l.Patches {
		lower = min(lower, s.descend(p.Cover().Inside(inside), lows[piece]))
	}
	return interval.Interval{Lo: max(lower, s.floor), Hi: s.upper}
}

// descend returns a lower bound over a region, from one for each of its boxes.
func (s *search) descend(r spline.Region, lows []float64) float64 {
	settled := math.Inf(1) // the bound on the boxes that were left behind
	for level := 0; ; level++ {
		open, _ := s.keep(r, lows)
		if open.Strips != nil {
			s.sample(open)
		}
		open, rest := s.keep(r, lows)
		if open.Strips == nil || level == mostLevels || !s.cut(&open) {
			return min(settled, slices.Min(lows))
		}
		settled = min(settled, rest)
		r, lows = open, make([]float64, open.Len())
		s.value.Enclose(r, []spline.Field{s.below}, model.Lower, func(box int, e model.Enclosure) { lows[box] = e.Range.Lo })
	}
}

// keep returns a region with every box whose bound is worth improving, if there is one, and the least bound of the others.
func (s *search) keep(r spline.Region, lows []float64) (open spline.Region, rest float64) {
	enough := s.reached - closeness*(s.upper-s.reached) - lastBits*math.Abs(s.reached)
	kept := make([][]bool, len(r.Strips))
	for axis, strip := range r.Strips {
		kept[axis] = make([]bool, len(strip.Windows))
	}
	rest = math.Inf(1)
	for box, low := range lows {
		if max(low, s.floor) >= enough {
			rest = min(rest, low)
			continue
		}
		windows := r.Windows(box)
		for axis := range kept {
			kept[axis][windows[axis]] = true
		}
	}
	open.Mesh = r.Mesh
	for axis := 0; axis < len(kept) && slices.Contains(kept[0], true); axis++ {
		strip := &spline.Strip{Axis: axis, Segment: r.Strips[axis].Segment}
		for i, w := range r.Strips[axis].Windows {
			if kept[axis][i] {
				strip.Windows = append(strip.Windows, w)
			}
		}
		open.Strips = append(open.Strips, strip)
	}
	return open, rest
}

// sample evaluates both fields at the corners of a region's boxes. It reads only the strips' windows.
func (s *search) sample(r spline.Region) {
	corners := spline.Region{Mesh: r.Mesh}
	for axis, strip := range r.Strips {
		var ends []spline.Window
		for _, w := range strip.Windows {
			ends = append(ends, spline.Window{Cell: w.Cell, Lo: w.Lo, Hi: w.Lo}, spline.Window{Cell: w.Cell, Lo: w.Hi, Hi: w.Hi})
		}
		corners.Strips = append(corners.Strips, spline.Points(s.proof.Cover().Layout, r.Mesh, axis, strip.Segment, ends))
	}
	corners.Walk([]spline.Source{{Field: s.below}, {Field: s.above}}, func(b *spline.Batch) {
		for lane := range b.Boxes {
			if b.Values[0].Defined(lane) && b.Values[1].Defined(lane) {
				s.reached = min(s.reached, b.Values[0].At(lane).Lo)
				s.upper = min(s.upper, b.Values[1].At(lane).Hi)
			}
		}
	})
}

// cut divides the windows of a region, makes its strips, and reports whether any window was divided.
func (s *search) cut(r *spline.Region) (divided bool) {
	strips := slices.Clone(r.Strips)
	slices.SortStableFunc(strips, func(a, b *spline.Strip) int { return cmp.Compare(len(a.Windows), len(b.Windows)) })
	for _, strip := range strips {
		windows := strip.Windows
		if boxes := pieces * r.Len(); boxes <= fewBoxes || !divided && boxes <= manyBoxes {
			windows, divided = nil, true
			for _, w := range strip.Windows {
				step := (w.Hi - w.Lo) / pieces
				for i := range pieces {
					windows = append(windows, spline.Window{Cell: w.Cell, Lo: w.Lo + float64(i)*step, Hi: w.Lo + float64(i+1)*step})
				}
			}
		}
		r.Strips[strip.Axis] = spline.Intervals(s.proof.Cover().Layout, r.Mesh, strip.Axis, strip.Segment, windows)
	}
	return divided
}
