package result

import (
	"fmt"
	"math"
)

// Search is the part of a result that a minimisation adds. None of it is proved.
type Search struct {
	X                 []Number `json:"x"`
	Names             []string `json:"names,omitempty"`
	Value             Number   `json:"value"`
	Evaluations       int      `json:"evaluations"`
	Rounds            int      `json:"rounds"`
	LineMinimizations int      `json:"line_minimizations"`
	BadEvaluations    int      `json:"bad_evaluations"`
	BadExample        string   `json:"bad_example,omitempty"`
	Multipliers       []Number `json:"multipliers,omitzero"`
	MaxViolation      *Number  `json:"max_violation,omitempty"`
	Gradients         *int     `json:"gradients,omitempty"`
}

// Linear is the part of a result that a linear system adds. None of it is proved.
type Linear struct {
	Order          int          `json:"unknowns"`
	RightHandSides int          `json:"right_hand_sides"`
	Banded         bool         `json:"banded"`
	BackwardError  Number       `json:"backward_error"`
	Determinant    *Determinant `json:"determinant"`
	Values         []Value      `json:"values"`
}

// A Determinant is Sign·10^Log10.
type Determinant struct {
	Sign  int    `json:"sign"`
	Log10 Number `json:"log10"`
}

// A Value is the approximation of an unknown.
type Value struct {
	Index []int  `json:"index"`
	X     Number `json:"x"`
}

func (d Determinant) String() string {
	const mostExponent = 300 // of what can be printed as a double
	log10, sign := float64(d.Log10), float64(d.Sign)
	exponent := math.Floor(log10)
	switch {
	case d.Sign == 0:
		return "0"
	case math.Abs(exponent) > mostExponent:
		return fmt.Sprintf("%.6ge%+.0f", sign*math.Pow(10, log10-exponent), exponent)
	}
	return fmt.Sprintf("%.6g", sign*math.Pow(10, log10))
}
