package interval

import (
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

func TestIEEE1788Vectors(t *testing.T) {
	type operation func(x, y Interval) Interval
	unary := func(f func(Interval) Interval) operation {
		return func(x, _ Interval) Interval { return f(x) }
	}
	tightest := map[string]operation{
		"add": Interval.Add, "sub": Interval.Sub, "mul": Interval.Mul, "div": Interval.Div,
		"min": Interval.Min, "max": Interval.Max,
		"neg": unary(Interval.Neg), "sqr": unary(Interval.Sqr), "sqrt": unary(Interval.Sqrt), "abs": unary(Interval.Abs),
		"recip": unary(Point(1).Div),
	}
	near := map[string]operation{
		"pow":  Interval.Pow,
		"pown": func(x, n Interval) Interval { return x.PowInt(int(n.Lo)) },
	}
	for _, f := range elementary {
		near[f.name] = unary(f.enclose)
	}
	delete(near, "erf") // the standard has neither
	delete(near, "erfc")
	seen, total := map[string]bool{}, 0
	for _, file := range []string{"libieeep1788_elem.itl", "fi_lib.itl"} {
		vectors, err := oracle.Vectors(need.Data(t, "ieee1788/"+file))
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range vectors {
			last := v.Args[len(v.Args)-1]
			x, y, want := Interval{v.Args[0][0], v.Args[0][1]}, Interval{last[0], last[1]}, Interval{v.Want[0], v.Want[1]}
			var got Interval
			var ok bool
			switch {
			case tightest[v.Op] != nil:
				got = tightest[v.Op](x, y)
				ok = got == want
			case near[v.Op] != nil:
				got = near[v.Op](x, y)
				ok = got == want || want.Within(got) && !want.IsEmpty() &&
					narrow(Interval{got.Lo, want.Lo}) && narrow(Interval{want.Hi, got.Hi})
			default:
				continue
			}
			seen[v.Op] = true
			total++
			if !ok {
				t.Errorf("%s got [%x, %x]", v.Text, got.Lo, got.Hi)
			}
		}
	}
	if len(seen) != len(tightest)+len(near) {
		t.Errorf("found cases only for %v", seen)
	}
	t.Logf("%d cases", total)
}
