package proof_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/internal/linsys/witness"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/test/oracle"
)

func draw(n int, r *rand.Rand, one func(*rand.Rand) float64) (x []float64) {
	for range n {
		x = append(x, one(r))
	}
	return x
}

func TestDotsHoldTheExactValue(t *testing.T) {
	r, d, pin := rand.New(rand.NewPCG(9, 4)), new(proof.Dots), oracle.Pin(0)
	for i := range 6000 {
		n := 1 + i%4
		if i%50 == 0 {
			n = 150
		}
		row, x := matrix.Row{Values: draw(n, r, oracle.Signed)}, draw(n, r, oracle.Signed)
		b, epsilon := oracle.Signed(r), oracle.Plain(r)
		if i%7 == 0 {
			x[0], b = math.Ldexp(x[0], -1060), 0
		}
		sum, size := new(big.Rat), new(big.Rat)
		for k, a := range row.Values {
			term := new(big.Rat).Mul(oracle.Rat(a), oracle.Rat(x[k]))
			sum.Add(sum, term)
			size.Add(size, term.Abs(term))
		}
		if i%3 == 0 { // all cancels
			b, _ = sum.Float64()
		}
		residual, perturbation := d.Residual(b, row, x), proof.Perturbation(d, epsilon, b, row, x)
		middle, radius := proof.MidRad(interval.Interval{Lo: min(b, x[0]), Hi: max(b, x[0])})
		bounds, _ := proof.Around(b, residual, epsilon)
		delta := proof.MaxRatio([]float64{epsilon}, []float64{3})
		shifted := func(by float64) *big.Rat { return new(big.Rat).Add(oracle.Rat(b), oracle.Rat(by)) }
		reach := func(end *big.Rat, by float64) bool {
			return oracle.Holds(bounds.Lo, end.Add(end, oracle.Rat(by)), bounds.Hi)
		}
		away := func(end float64) bool {
			return oracle.Holds(-radius, new(big.Rat).Sub(oracle.Rat(end), oracle.Rat(middle)), radius)
		}
		withB := new(big.Rat).Add(size, oracle.Rat(math.Abs(b)))
		if !oracle.Holds(residual.Lo, sum.Sub(oracle.Rat(b), sum), residual.Hi) ||
			!oracle.Holds(0, size, d.AbsDot(row, x)) ||
			!oracle.Holds(0, withB.Mul(withB, oracle.Rat(epsilon)), perturbation) ||
			!away(b) || !away(x[0]) ||
			!reach(shifted(residual.Lo), -epsilon) || !reach(shifted(residual.Hi), epsilon) ||
			math.FMA(delta, 3, -epsilon) < 0 {
			t.Fatalf("%x, %x, %x, %x", row.Values, x, b, epsilon)
		}
		pin.Add(residual.Lo, residual.Hi)
	}
	if pin != 0x9eeec621 {
		t.Errorf("the checksum is %#x; if that is meant, check the error bound again", pin)
	}
}

// Both proofs get poor guesses for small systems, and must fail or be right.
func TestProofsTrustNoGuess(t *testing.T) {
	r, pin, proved := rand.New(rand.NewPCG(9, 5)), oracle.Pin(0), [2]int{}
	rough := func(r *rand.Rand) float64 { return math.Ldexp(float64(r.Int64N(1<<53)-1<<52), -52-r.IntN(4)) }
	for i := range 3000 {
		n := 1 + i%3
		a, b, x, step := draw(n*n, r, rough), draw(n, r, rough), draw(n, r, rough), draw(n, r, rough)
		epsilon, guess, order := float64(i%2)*math.Abs(rough(r))/8, new(tiled.Sheet), r.Perm(n)
		for row := range n {
			a[row*n+row] += 2
			guess.Add(row)
		}
		panel := guess.Grow()
		for at := range n * n {
			*panel.At(at/n, at%n) = math.Ldexp(rough(r), -3+2*(i%5/4))
			if order[at/n] == at%n {
				*panel.At(at/n, at%n) += 0.5
			}
		}
		if i%8 < 2 { // the radius is all that there is
			clear(x)
			clear(step)
		}
		if i%16 == 3 { // and here the uncertainty is
			x[0], step[0] = b[0]/a[0], step[0]*0x1p-50
		}
		system := &matrix.System{A: matrix.Dense{N: n, Values: a}, B: [][]float64{b}, Uncertainty: epsilon}
		alone, neverHalt := proof.System{System: system, Comm: locallink.Alone()}, func(int) error { return nil }
		inverse, err := proof.NewInverse(alone, guess, order, neverHalt)
		if err != nil {
			t.Fatal(err)
		}
		var found [2][]interval.Interval
		v, tested, _ := witness.ForInverse(inverse) // with a matrix in memory, nothing fails
		found[0], _ = proof.EncloseByInverse(tested, b, x)
		if !tested.Holds() && found[0] != nil {
			t.Fatalf("case %d is proved without a witness", i)
		}
		pin.Add(tested.Gap()...)
		if tested.Holds() {
			rest, _ := proof.Remainder(tested, v, []float64{1e30, 1e30, 1e30})
			pin.Add(rest...)
			// With the least doubles, what underflows is all that counts.
			subnormal := func(r *rand.Rand) float64 { return math.Ldexp(math.Abs(rough(r)), -1060) }
			tiny, _ := proof.ApplyC(inverse, draw(n, r, subnormal))
			pin.Add(tiny...)
		}
		if i%5 == 0 && tested.Holds() { // without R and G, γ·v is left
			inverse.ClearRAndG()
			bare, _ := proof.ApplyC(inverse, v)
			pin.Add(bare...)
		}
		sparse, _ := matrix.Compress(system.A)
		comparison := proof.NewComparison(sparse, epsilon)
		pin.Add(comparison.Matrix().Row(0).Values...)
		found[1] = proof.EncloseByComparison(comparison, b, x, step, witness.ForComparison(comparison))
		corner := func(values []float64) []*big.Rat {
			moved := oracle.Rats(values)
			for _, value := range moved {
				value.Add(value, new(big.Rat).Mul(value, oracle.Rat(epsilon*float64(1-2*r.IntN(2)))))
			}
			return moved
		}
		solution, _ := oracle.Eliminate(corner(a), corner(b))
		for which, bounds := range found {
			for k, got := range bounds {
				proved[which]++
				if !oracle.Holds(got.Lo, solution[k], got.Hi) {
					t.Fatalf("proof %d misses in case %d", which, i)
				}
				if which == 0 || n == 1 { // a larger guess may be rounded otherwise on another processor
					pin.Add(got.Lo, got.Hi)
				}
			}
		}
	}
	if pin != 0x26f20e1f || min(proved[0], proved[1]) < 1000 {
		t.Errorf("%v proofs, and the checksum is %#x; if that is meant, check the roundings again", proved, pin)
	}
}
