package arith

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/isa"
	"github.com/pincer/pincer/test/oracle"
)

func randomInterval(r *rand.Rand) interval.Interval {
	a, b := oracle.Double(r), oracle.Double(r)
	switch r.IntN(24) {
	case 0:
		a = math.Inf(-1)
	case 1:
		b = math.Inf(1)
	case 2, 3, 4, 5:
		b = a
	}
	return interval.Interval{Lo: min(a, b), Hi: max(a, b)}
}

// randomArgument draws a value for a parameter of a kernel with n lanes.
func randomArgument(r *rand.Rand, of reflect.Type, n int) any {
	switch reflect.Zero(of).Interface().(type) {
	case vector.Span:
		s := vector.NewSpan(n)
		for i := range n {
			s.Set(i, randomInterval(r))
			if r.IntN(50) == 0 {
				s.Set(i, vector.Undefined())
			}
		}
		return s
	case []float64:
		return draw(n, func() float64 { return oracle.Double(r) })
	case []float32:
		return draw(n, func() float32 { return float32(r.NormFloat64() * float64(r.IntN(9))) })
	case []int8:
		return draw(n, func() int8 { return -int8(min(r.IntN(5), 1)) })
	case interval.Interval:
		return interval.Interval{Lo: r.Float64(), Hi: 1 + r.Float64()}
	case float32:
		return float32(r.NormFloat64())
	default:
		return r.NormFloat64()
	}
}

func draw[T float64 | float32 | int8](n int, one func() T) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = one()
	}
	return x
}

// bits flattens v, with every NaN made the same.
func bits(all []uint64, v reflect.Value) []uint64 {
	switch v.Kind() {
	case reflect.Struct:
		if s, ok := v.Interface().(vector.Span); ok {
			return bits(bits(all, reflect.ValueOf(s.Lo())), reflect.ValueOf(s.Hi()))
		}
		return bits(bits(all, v.Field(0)), v.Field(1))
	case reflect.Slice:
		for i := range v.Len() {
			all = bits(all, v.Index(i))
		}
		return all
	case reflect.Bool:
		if v.Bool() {
			return append(all, 1)
		}
		return append(all, 0)
	case reflect.Int8:
		return append(all, uint64(v.Int()))
	default:
		if math.IsNaN(v.Float()) {
			return append(all, math.MaxUint64)
		}
		return append(all, math.Float64bits(v.Float()))
	}
}

func TestAssemblyAndTwinsGiveTheSameBits(t *testing.T) {
	if len(isa.Supported()) == 1 {
		t.Skip("this processor runs only the portable kernels")
	}
	defer isa.Use(isa.Current())
	for name, kernel := range allKernels {
		f := reflect.ValueOf(kernel)
		run := func(set isa.Set, seed uint64) (all []uint64) {
			r := rand.New(rand.NewPCG(3, seed))
			n := r.IntN(100)
			args := make([]reflect.Value, f.Type().NumIn())
			for i := range args {
				args[i] = reflect.ValueOf(randomArgument(r, f.Type().In(i), n*min(i+1, 2)))
			}
			isa.Use(set)
			for _, v := range append(f.Call(args), args...) {
				all = bits(all, v)
			}
			return all
		}
		for seed := range uint64(100) {
			want := run(isa.Portable, seed)
			for _, set := range isa.Supported()[1:] {
				for i, got := range run(set, seed) {
					if got != want[i] {
						t.Fatalf("%s on %s, seed %d, word %d: %x, portable %x", name, set, seed, i, got, want[i])
					}
				}
			}
		}
	}
}
