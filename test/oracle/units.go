package oracle

import (
	"fmt"
	"math"
	"math/big"
)

// A job with Scales is its Problem in other units: u is multiplied by the
// parameter S, k by K and all lengths by L. Then f takes the factor K·S/L², a flux
// K·S/L and a transfer coefficient K/L.

// drawUnits sets Unit, and returns the lines that define S, K and L.
func (j *Job) drawUnits() string {
	decades := func(most int) int { return j.r.IntN(2*most+1) - most }
	// Past 300 decades lie the subnormal doubles, and then numbers that are none.
	size := pick(j.r, 0, decades(300), decades(300), 300, -300, -300-j.r.IntN(40))
	conductivity := pick(j.r, 0, 0, decades(12), decades(300))
	length := pick(j.r, 0, 0, decades(12), decades(95))
	if j.r.IntN(4) > 0 { // keep f within the doubles
		conductivity = min(max(conductivity, 2*length-size-300, -300), 2*length-size+300, 300)
	}
	var text string
	text, j.Unit = j.power(size)
	k, kUnit := j.power(conductivity)
	l, lengthUnit := j.power(length)
	j.kUnit, j.lengthUnit = kUnit, lengthUnit
	return fmt.Sprintf("S = %q\nK = %q\nL = %q\n", text, k, l)
}

// power returns a power of ten, or a power of two near it.
func (j *Job) power(decades int) (text string, value *big.Float) {
	if j.r.IntN(2) == 0 {
		text = fmt.Sprintf("1e%d", decades)
		return text, Decimal(text)
	}
	exponent := int(float64(decades) * math.Log2(10))
	return fmt.Sprintf("2^%d", exponent), fresh().SetMantExp(Of(1), exponent)
}

// times returns a formula multiplied by its unit, if the job has units.
func (j *Job) times(unit, formula string) string {
	if !j.with.Scales {
		return formula
	}
	return fmt.Sprintf("%s*(%s)", unit, formula)
}

// over returns a name divided by its unit, if the job has units.
func (j *Job) over(unit, name string) string {
	if !j.with.Scales {
		return name
	}
	return fmt.Sprintf("(%s/%s)", name, unit)
}
