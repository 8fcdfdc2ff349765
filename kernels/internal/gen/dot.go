package main

// These kernels serve linear systems. Most add up products lane by lane, for the proofs.

func dot() []*kernel {
	return []*kernel{
		describe("DivideBy", "divides x by a number, to nearest.", func() {
			x := doubles("x")
			x.store(div(nearest, x.load(), scalar("divisor")))
		}),
		describe("AddExactly", "adds a·x to sum, and the two rounding errors of that to tail. Each is\n"+
			"found exactly, unless a·x underflows. It adds their sizes to size.", func() {
			sum, tail, size := doubles("sum"), doubles("tail"), doubles("size")
			a, x, old := doubles("a").load(), doubles("x").load(), sum.load()
			product := mul(nearest, a, x)
			lost := fma(nearest, a, x, neg(product))
			// Knuth's two-sum
			next := add(nearest, old, product)
			taken := sub(nearest, next, old)
			rest := add(nearest, sub(nearest, old, sub(nearest, next, taken)), sub(nearest, product, taken))
			sum.store(next)
			tail.store(add(nearest, tail.load(), add(nearest, lost, rest)))
			size.store(add(nearest, size.load(), add(nearest, abs(lost), abs(rest))))
		}),
		describe("AddSizes", "adds |a|·|x| to sum, rounding up.", func() {
			sum := doubles("sum")
			sum.store(fma(up, abs(doubles("a").load()), abs(doubles("x").load()), sum.load()))
			streams("a")
		}),
		describe("AddProducts", "adds a·x to sum, rounding outward.", func() {
			sum, a, x := spanOf("sum"), doubles("a").load(), doubles("x").load()
			old := sum.load()
			sum.store(bounds{fma(down, a, x, old.lo), fma(up, a, x, old.hi)})
			streams("a")
		}),
	}
}
