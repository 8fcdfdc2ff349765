package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

// isWithinSteps reports whether hi is at most n doubles above lo.
func isWithinSteps(lo, hi float64, n int) bool {
	for range n {
		lo = math.Nextafter(lo, math.Inf(1))
	}
	return lo >= hi
}

func TestLog10HoldsTheExactValue(t *testing.T) {
	const mostSteps = 6
	factor := log10OfE.Value
	if !oracle.Between(factor.Lo, oracle.Log10(oracle.Exp(oracle.Of(1))), factor.Hi) {
		t.Errorf("log₁₀ e is not in %x", factor)
	}
	f, r := log10(Variable(0)), rand.New(rand.NewPCG(13, 1))
	for range 1000 {
		x := max(math.Abs(oracle.Double(r)), math.SmallestNonzeroFloat64)
		got, defined := Enclose(f, span{Lo: x, Hi: x})
		holds := oracle.Between(got.Lo, oracle.Log10(oracle.Of(x)), got.Hi)
		if !defined || !holds || !isWithinSteps(got.Lo, got.Hi, mostSteps) {
			t.Fatalf("log10(%x) = %x", x, got)
		}
	}
}

func TestLog10PassesTheIEEE1788Vectors(t *testing.T) {
	const mostSteps = 4 // beyond the tightest end
	total := 0
	for _, file := range []string{"libieeep1788_elem.itl", "fi_lib.itl"} {
		vectors, err := oracle.Vectors(need.Data(t, "ieee1788/"+file))
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range vectors {
			if v.Op != "log10" {
				continue
			}
			total++
			got, _ := Enclose(log10(Variable(0)), span{Lo: v.Args[0][0], Hi: v.Args[0][1]})
			want := interval.Interval{Lo: v.Want[0], Hi: v.Want[1]}
			if !want.Within(got) || !isWithinSteps(got.Lo, want.Lo, mostSteps) || !isWithinSteps(want.Hi, got.Hi, mostSteps) {
				t.Errorf("%s got %x", v.Text, got)
			}
		}
	}
	if total == 0 {
		t.Error("found no cases")
	}
	t.Logf("%d cases", total)
}

func TestLog10IsExactOnlyAtPowersOfTen(t *testing.T) {
	for text, want := range map[string]string{
		"log10(1)": "0", "log10(1000)": "3", "log10(0.001)": "-3", "log10(1e400)": "400", "log10(2*5e-401)": "-400",
		"log10(20)": "", "log10(1/20)": "", "log10(10/3)": "", "log10(101)": "", "log10(1000 + 1e-90)": "",
		"log10(0)": "", "log10(-10)": "",
	} {
		n, err := Parse(text, nil)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if n.Exact != nil {
			got = n.Exact.RatString()
		}
		if got != want {
			t.Errorf("%s is exactly %q, want %q", text, got, want)
		}
	}
}
