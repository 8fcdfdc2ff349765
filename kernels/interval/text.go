package interval

import (
	"math/big"
	"strconv"
	"strings"
)

// String shows x to 17 significant digits, rounded outward.
func (x Interval) String() string { return x.Text(17) }

// Text shows x to the given number of significant digits, rounded outward.
func (x Interval) Text(digits int) string {
	if x.IsEmpty() {
		return "[empty]"
	}
	return "[" + TextDown(x.Lo, digits) + ", " + TextUp(x.Hi, digits) + "]"
}

// TextUp returns the least decimal of that many significant digits that is not
// below x.
func TextUp(x float64, digits int) string { return directedText(x, digits, x > 0) }

// TextDown returns the greatest decimal of that many significant digits that
// is not above x.
func TextDown(x float64, digits int) string { return directedText(x, digits, x < 0) }

func directedText(x float64, digits int, awayFromZero bool) string {
	switch {
	case x == 0:
		return "0"
	case !finite(x):
		return strconv.FormatFloat(x, 'g', -1, 64)
	case x < 0:
		return "-" + directedText(-x, digits, awayFromZero)
	}
	// A double has at most 767 significant digits, so this text is exact.
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', 770, 64), "e")
	exponent, _ := strconv.Atoi(power)
	all := mantissa[:1] + mantissa[2:]
	kept := all[:digits]
	if awayFromZero && strings.Trim(all[digits:], "0") != "" {
		n, _ := new(big.Int).SetString(kept, 10)
		kept = n.Add(n, big.NewInt(1)).String()
		exponent += len(kept) - digits
	}
	return placePoint(strings.TrimRight(kept, "0"), exponent)
}

// placePoint writes d.ddd × 10^exponent, without the power where it is small.
func placePoint(digits string, exponent int) string {
	switch {
	case exponent < -4 || exponent > 15:
		return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(exponent)
	case exponent < 0:
		return "0." + strings.Repeat("0", -exponent-1) + digits
	case len(digits) <= exponent+1:
		return digits + strings.Repeat("0", exponent+1-len(digits))
	default:
		return digits[:exponent+1] + "." + digits[exponent+1:]
	}
}
