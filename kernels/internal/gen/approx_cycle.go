package main

import "fmt"

// The kernels of the multigrid cycle work in single precision and round to nearest. They
// only make guesses. A diagonal of zero marks a point that is no unknown.

func cycle() []*kernel {
	kernels := []*kernel{
		describeSingle("Divide", "stores r/diagonal.", func() {
			singles("e").store(overDiagonal(singles("r").load()))
			streams("e", "r", "diagonal")
		}),
		describeSingle("Diagonal", "stores c + rest, or 0 if that is negative.", func() {
			singles("dst").store(larger(add(nearest, singles("c").load(), singles("rest").load()), zero()))
		}),
		describeSingle("Mix", "stores a + wb·b + wc·c.", func() {
			dst, a := singles("dst"), singles("a").load()
			dst.store(add(nearest, a, add(nearest, weighted("b"), weighted("c"))))
			streams("dst")
		}),
		describeSingle("Between", "stores wa·a + wb·b.", func() {
			singles("dst").store(add(nearest, weighted("a"), weighted("b")))
		}),
		describeSingle("MixHalves", "stores a + (b + c)/2.", func() {
			dst, a := singles("dst"), singles("a").load()
			dst.store(add(nearest, a, mean(singles("b").load(), singles("c").load())))
			streams("dst")
		}),
		describeSingle("Mean", "stores (a + b)/2.", func() {
			singles("dst").store(mean(singles("a").load(), singles("b").load()))
			streams("b")
		}),
		describeSingle("AddHalves", "adds a to even, and (a + b)/2 to odd.", func() {
			even, odd, a, b := singles("even"), singles("odd"), singles("a").load(), singles("b").load()
			even.store(add(nearest, even.load(), a))
			odd.store(add(nearest, odd.load(), mean(a, b)))
			streams("even", "odd")
		}),
		describeSingle("Times", "stores alpha·x.", func() {
			singles("dst").store(mul(nearest, scalar("alpha"), singles("x").load()))
			streams("dst", "x")
		}),
		describeSingle("AddProduct", "adds wa·a to dst.", func() {
			dst := singles("dst")
			dst.store(add(nearest, dst.load(), weighted("a")))
		}),
		describeSingle("Axpy", "stores alpha·x + y, and returns the largest size of that.", func() {
			dst := singles("dst")
			sum := add(nearest, mul(nearest, scalar("alpha"), singles("x").load()), singles("y").load())
			dst.store(sum)
			streams("x", "y")
			returnGreatest("largest", larger(abs(sum), zero()))
		}),
		describeSingle("Unzip", "stores the elements of from in even and odd in turn.", func() {
			even, odd := singles("even"), singles("odd")
			a, b := pairs("from").loadPair()
			even.store(a)
			odd.store(b)
		}),
		describeSingle("Zip", "is the inverse of Unzip.", func() {
			even, odd := singles("even").load(), singles("odd").load()
			pairs("to").storePair(even, odd)
		}),
	}
	for _, n := range []int{4, 6} {
		kernels = append(kernels, cycleStencils(n)...)
	}
	return kernels
}

// cycleStencils describes the kernels over n neighbours q with weights wq.
func cycleStencils(n int) []*kernel {
	total := func(term func(q string) value) value {
		sum := add(nearest, term("q0"), term("q1"))
		for i := 2; i < n; i += 2 {
			sum = add(nearest, sum, add(nearest, term(fmt.Sprint("q", i)), term(fmt.Sprint("q", i+1))))
		}
		return sum
	}
	return []*kernel{
		describeSingle(fmt.Sprint("OffDiagonal", n), "stores Σw·q.", func() { singles("dst").store(total(weighted)) }),
		describeSingle(fmt.Sprint("GaussSeidel", n), "stores (r + Σw·q)/diagonal.", func() {
			e, r := singles("e"), singles("r").load()
			e.store(overDiagonal(add(nearest, r, total(weighted))))
			streams("e", "r", "diagonal")
		}),
		describeSingle(fmt.Sprint("SOR", n), "moves e omega times the way to (r + Σw·q)/diagonal.", func() {
			e, omega, r := singles("e"), scalar("omega"), singles("r").load()
			target, old := overDiagonal(add(nearest, r, total(weighted))), e.load()
			e.store(add(nearest, old, mul(nearest, omega, sub(nearest, target, old))))
			streams("r", "diagonal")
		}),
		describeSingle(fmt.Sprint("RelaxConstant", n),
			"stores keep·e + gain·(r − c·e + Σw·(q − e)), with one w for each axis.", func() {
				dst, keep, e, gain := singles("dst"), scalar("keep"), singles("e").load(), scalar("gain")
				defect := sub(nearest, singles("r").load(), mul(nearest, singles("c").load(), e))
				for i, twice := 0, add(nearest, e, e); i < n; i += 2 {
					w := scalar(fmt.Sprint("w", i/2))
					pair := add(nearest, singles(fmt.Sprint("q", i)).load(), singles(fmt.Sprint("q", i+1)).load())
					defect = add(nearest, defect, mul(nearest, w, sub(nearest, pair, twice)))
				}
				dst.store(add(nearest, mul(nearest, keep, e), mul(nearest, gain, defect)))
				streams("r", "c", "q3")
			}),
		describeSingle(fmt.Sprint("Apply", n), "stores unknown·(c·p + Σw·(p − q)).", func() {
			dst, p, c, unknown := singles("dst"), singles("p").load(), singles("c").load(), singles("unknown").load()
			sum := total(func(q string) value {
				w := singles("w" + q).load()
				return mul(nearest, w, sub(nearest, p, singles(q).load()))
			})
			dst.store(mul(nearest, unknown, add(nearest, mul(nearest, c, p), sum)))
		}),
	}
}

func mean(a, b value) value { return mul(nearest, add(nearest, a, b), constant(0.5)) }

// weighted declares a slice and its weights, and returns their product.
func weighted(name string) value {
	w := singles("w" + name).load()
	return mul(nearest, w, singles(name).load())
}

// overDiagonal declares the diagonal and divides by it.
func overDiagonal(sum value) value {
	d := singles("diagonal").load()
	return pick(less(zero(), d), div(nearest, sum, d), zero())
}
