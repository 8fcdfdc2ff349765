package main

import "slices"

// A kernel is a loop over lanes whose body is a list of steps without branches.
type kernel struct {
	name, doc string
	single    bool // lanes are float32, not float64
	params    []param
	arrays    []*array
	steps     []*step
	results   []*step
}

// A param is a parameter of the kernel's Go function.
type param struct{ name, goType string }

// An array is a slice with an element, or two, for each lane.
type array struct {
	name    string
	span    string // the Span that it is an end of, if any
	element string
	paired  bool
	cold    bool // see streams
}

type rounding int

const (
	nearest rounding = iota
	up
	down
)

// anyway marks an operation that is exact, or whose error is allowed for in both
// directions. It rounds up, as the rest of its kernel can.
const anyway = up

// A step computes one value in each lane.
type step struct {
	op       string
	rounding rounding
	args     []*step
	array    *array
	name     string // of a scalar or a result
	expr     string // of a scalar, in Go
	constant float64
	id       int
}

// A value is a number in each lane, and a mask a truth.
type (
	value = *step
	mask  struct{ *step }
)

// building is the kernel that the functions below add to.
var building *kernel

// describe records the kernel that body describes.
func describe(name, doc string, body func()) *kernel {
	building = &kernel{name: name, doc: doc}
	body()
	return building
}

// describeSingle is describe for a kernel whose lanes are float32. It has no
// fma, which Go could not match.
func describeSingle(name, doc string, body func()) *kernel {
	return describe(name, doc, func() {
		building.single = true
		body()
	})
}

func emit(s step) *step {
	s.id = len(building.steps)
	building.steps = append(building.steps, &s)
	return &s
}

func operate(op string, r rounding, args ...*step) *step {
	return emit(step{op: op, rounding: r, args: args})
}

func newArray(name, span, element string) *array {
	a := &array{name: name, span: span, element: element}
	building.arrays = append(building.arrays, a)
	return a
}

func slice(name, element string) *array {
	building.params = append(building.params, param{name, "[]" + element})
	return newArray(name, "", element)
}

func doubles(name string) *array { return slice(name, "float64") }

func singles(name string) *array { return slice(name, "float32") }

// unknownFlags declares a slice that holds -1 for an unknown and 0 for another point.
func unknownFlags() *array { return slice("unknown", "int8") }

// streams names the arrays that the kernel is usually the first to touch in a
// pass over memory. The processor's own prefetching starts afresh with each
// short call, so the assembly asks for them ahead.
func streams(names ...string) {
	for _, a := range building.arrays {
		a.cold = a.cold || slices.Contains(names, a.name)
	}
}

func (a *array) load() value { return emit(step{op: "load", array: a}) }

func (a *array) test() mask { return mask{emit(step{op: "flag", array: a})} }

func (a *array) store(v value) { emit(step{op: "store", array: a, args: []*step{v}}) }

// pairs declares a slice of singles with two elements for each lane.
func pairs(name string) *array {
	a := singles(name)
	a.paired = true
	return a
}

func (a *array) loadPair() (even, odd value) {
	return emit(step{op: "loadEven", array: a}), emit(step{op: "loadOdd", array: a})
}

func (a *array) storePair(even, odd value) {
	emit(step{op: "storePair", array: a, args: []*step{even, odd}})
}

func scalar(name string) value {
	building.params = append(building.params, param{name, building.lane()})
	return emit(step{op: "scalar", name: name, expr: name})
}

func constant(x float64) value {
	for _, s := range building.steps {
		if s.op == "constant" && s.constant == x {
			return s
		}
	}
	return emit(step{op: "constant", constant: x})
}

// bounds is an interval in each lane, and a span is a vector.Span.
type (
	bounds struct{ lo, hi value }
	span   struct{ lo, hi *array }
)

func spanOf(name string) span {
	building.params = append(building.params, param{name, "vector.Span"})
	return span{newArray(name+"Lo", name, "float64"), newArray(name+"Hi", name, "float64")}
}

func (s span) load() bounds { return bounds{s.lo.load(), s.hi.load()} }

func (s span) store(x bounds) {
	s.lo.store(x.lo)
	s.hi.store(x.hi)
}

// intervalOf declares an interval that is the same in every lane.
func intervalOf(name string) bounds {
	building.params = append(building.params, param{name, "interval.Interval"})
	return bounds{
		emit(step{op: "scalar", name: name + "Lo", expr: name + ".Lo"}),
		emit(step{op: "scalar", name: name + "Hi", expr: name + ".Hi"}),
	}
}

// returnGreatest makes the kernel return the greatest v, which must not be NaN.
func returnGreatest(name string, v value) {
	building.results = append(building.results, emit(step{op: "greatest", name: name, args: []*step{v}}))
}

// returnAny makes the kernel return whether m holds in any lane.
func returnAny(name string, m mask) {
	building.results = append(building.results, emit(step{op: "any", name: name, args: []*step{m.step}}))
}

// A kernel rounds either to nearest throughout, or up and down throughout.

func add(r rounding, a, b value) value    { return operate("add", r, a, b) }
func sub(r rounding, a, b value) value    { return add(r, a, neg(b)) }
func mul(r rounding, a, b value) value    { return operate("mul", r, a, b) }
func div(r rounding, a, b value) value    { return operate("div", r, a, b) }
func fma(r rounding, a, b, c value) value { return operate("fma", r, a, b, c) }

// sqrtUp has no twin: a root cannot be mirrored to round it down.
func sqrtUp(a value) value { return operate("sqrt", up, a) }

// These are exact. larger and smaller return b if either argument is NaN.

func neg(a value) value          { return operate("neg", nearest, a) }
func abs(a value) value          { return operate("abs", nearest, a) }
func larger(a, b value) value    { return operate("max", nearest, a, b) }
func smaller(a, b value) value   { return operate("min", nearest, a, b) }
func whole(a value) value        { return operate("whole", nearest, a) } // the nearest integer
func bitAnd(a, b value) value    { return operate("bitAnd", nearest, a, b) }
func bitOr(a, b value) value     { return operate("bitOr", nearest, a, b) }
func toExponent(a value) value   { return operate("toExponent", nearest, a) }   // bits << 52
func fromExponent(a value) value { return operate("fromExponent", nearest, a) } // bits >> 52

// Comparisons are false if either argument is NaN.

func less(a, b value) mask   { return mask{operate("less", nearest, a, b)} }
func atMost(a, b value) mask { return mask{operate("atMost", nearest, a, b)} }
func both(a, b mask) mask    { return mask{operate("and", nearest, a.step, b.step)} }
func either(a, b mask) mask  { return mask{operate("or", nearest, a.step, b.step)} }
func unless(a, b mask) mask  { return mask{operate("andNot", nearest, a.step, b.step)} } // a, and not b

func pick(m mask, yes, no value) value { return operate("pick", nearest, m.step, yes, no) }

// lane returns the Go type of a lane.
func (k *kernel) lane() string {
	if k.single {
		return "float32"
	}
	return "float64"
}

// live returns the steps that a store or a result depends on, in order.
func (k *kernel) live() []*step {
	used := map[*step]bool{}
	var live []*step
	for i := len(k.steps) - 1; i >= 0; i-- {
		if s := k.steps[i]; used[s] || s.isEffect() {
			for _, a := range s.args {
				used[a] = true
			}
			live = append([]*step{s}, live...)
		}
	}
	return live
}

func (s *step) isEffect() bool {
	return s.op == "store" || s.op == "storePair" || s.op == "greatest" || s.op == "any"
}

func (s *step) isInvariant() bool { return s.op == "scalar" || s.op == "constant" }
