package table

import "math"

// A progression sums up a sequence of numbers, to tell whether it is an index or a scale rather than data.
type progression struct {
	length      int
	first, last float64
	// Each flag is set once some number or step is of that kind.
	fraction, rise, fall, level, leap bool
}

// progressionOf returns the progression of some cells, which is empty unless all are numbers.
func progressionOf(cells []string) (p progression) {
	for _, text := range cells {
		value, ok := Number(text)
		if !ok {
			return progression{}
		}
		p.add(value)
	}
	return p
}

func (p *progression) add(x float64) {
	if p.length == 0 {
		p.first = x
	} else {
		p.rise = p.rise || x > p.last
		p.fall = p.fall || x < p.last
		p.level = p.level || x == p.last
		p.leap = p.leap || x != p.last+1
	}
	p.fraction = p.fraction || x != math.Trunc(x)
	p.last = x
	p.length++
}

// counts reports whether the numbers are 0, 1, 2 … or 1, 2, 3 …
func (p progression) counts() bool { return p.length > 0 && (p.first == 0 || p.first == 1) && !p.leap }

func (p progression) isMonotonic() bool { return p.length > 0 && !p.level && (!p.rise || !p.fall) }
