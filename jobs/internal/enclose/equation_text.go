package enclose

import (
	"fmt"
	"math"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/kernels/interval"
)

// equationClaim says what is proved of a solution that exists.
func equationClaim(r *result.Result) string {
	const exists = "these bounds hold a solution of the differential equation itself. "
	switch {
	case r.Unique && r.UniqueEverywhere != nil && *r.UniqueEverywhere:
		return exists + "It has no other bounded solution."
	case r.Unique:
		return exists + "It is the only one between the two splines of the proof; others may exist outside them."
	}
	return exists + "Not proved: that it is the only one."
}

// coverTexts say where max_width is taken, by a result's MaxWidthCovers.
var coverTexts = map[string]string{
	coversPoints: "at the saved points and those of output.at",
	coversAt:     "at the points of output.at",
	coversCentre: "at the centre",
}

// allDigits tell any two doubles apart.
const allDigits = 17

// digitsOf returns how many significant digits make an interval from 2 to 20 units of the last one wide.
// It has two finite ends that differ.
func digitsOf(x interval.Interval) int {
	const leastDigits = 2
	digits := math.Floor(math.Log10(x.Mag())) - math.Floor(math.Log10(x.Width()/2)) + 1
	return int(min(max(digits, leastDigits), allDigits))
}

// boundsText rounds bounds outward, and stops at the first digit that they leave open.
func boundsText(x interval.Interval) string {
	if x.IsPoint() || !x.IsBounded() {
		return x.String()
	}
	return x.Text(digitsOf(x))
}

// roundingText gives the digits that are proved, as in "rounds to 18.25", or "" if there are none. They are the
// most to which both ends round alike. Rounding is monotone, so every number between the ends rounds to them too.
func roundingText(x interval.Interval) string {
	if x.IsPoint() || !x.IsBounded() {
		return ""
	}
	for digits := digitsOf(x); digits > 0; digits-- {
		// The flag # keeps trailing zeros, which are proved digits too, and a point even if no digit follows it.
		lower, upper := fmt.Sprintf("%#.*g", digits, x.Lo), fmt.Sprintf("%#.*g", digits, x.Hi)
		if lower == upper {
			return "rounds to " + exponentTrimmer.Replace(strings.TrimSuffix(strings.Replace(lower, ".e", "e", 1), "."))
		}
	}
	return ""
}

// exponentTrimmer writes an exponent as the bounds do.
var exponentTrimmer = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")
