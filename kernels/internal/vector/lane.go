package vector

import "math"

// The lane operations that Go has no operator for, as the portable twins use
// them. Each does what its instruction does, NaN and signed zeros included.

func pick[T float64 | float32](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

func laneMax[T float64 | float32](a, b T) T { return pick(a > b, a, b) }

func laneMin[T float64 | float32](a, b T) T { return pick(a < b, a, b) }

func laneAbs[T float64 | float32](a T) T { return T(math.Abs(float64(a))) }

func bitAnd(a, b float64) float64 {
	return math.Float64frombits(math.Float64bits(a) & math.Float64bits(b))
}

func bitOr(a, b float64) float64 {
	return math.Float64frombits(math.Float64bits(a) | math.Float64bits(b))
}

func toExponent(a float64) float64 { return math.Float64frombits(math.Float64bits(a) << 52) }

func fromExponent(a float64) float64 { return math.Float64frombits(math.Float64bits(a) >> 52) }
