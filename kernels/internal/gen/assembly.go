package main

import (
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// An assembler writes the functions of one assembly file.
type assembler struct {
	*build.Context
	pool     operand.Mem // the file's constants
	poolSize int
	offsets  map[uint64]int
}

// A function is one kernel being written for one instruction set.
type function struct {
	*assembler
	*kernel
	wide     bool // AVX-512, not AVX2
	index    reg.Register
	pointers map[*array]reg.Register
	values   map[*step]signed
	users    map[*step][]*step // in order
}

// pointerRegisters is how many arrays keep their address in a register.
const pointerRegisters = 11

// prefetchAhead is in bytes. A prefetch beyond an array does no harm.
const prefetchAhead = 2048

func assemblyFile(name string, kernels []*kernel) ([]byte, error) {
	a := &assembler{Context: build.NewContext(), offsets: map[uint64]int{}}
	a.pool = a.StaticGlobal(name + "Constants")
	a.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, k := range kernels {
		for _, wide := range []bool{true, false} {
			f := function{assembler: a, kernel: k, wide: wide, pointers: map[*array]reg.Register{}, values: map[*step]signed{}}
			f.write()
		}
	}
	return a.print()
}

func (a *assembler) print() ([]byte, error) {
	file, err := a.Result()
	if err == nil {
		err = pass.Compile.Execute(file)
	}
	if err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "kernels/internal/gen"}).Print(file)
}

// pooled returns the place of eight bytes among the file's constants.
func (a *assembler) pooled(bits uint64) operand.Mem {
	if _, ok := a.offsets[bits]; !ok {
		a.offsets[bits] = a.poolSize
		a.appendToPool(bits)
	}
	return a.pool.Offset(a.offsets[bits])
}

func (a *assembler) appendToPool(bits uint64) {
	a.AddDatum(a.poolSize, operand.U64(bits))
	a.poolSize += 8
}

func (k *kernel) laneBytes() int { return elementBytes[k.lane()] }

var elementBytes = map[string]int{"float64": 8, "float32": 4, "int8": 1}

func (f *function) write() {
	lanes, suffix := 32/f.laneBytes(), "AVX2"
	if f.wide {
		lanes, suffix = 2*lanes, "AVX512"
	}
	f.Function(f.private(suffix))
	f.Attributes(attr.NOSPLIT)
	f.SignatureExpr("func" + f.assemblySignature())
	steps := f.live()
	f.users = map[*step][]*step{}
	for _, s := range steps {
		for _, a := range s.args {
			f.users[a] = append(f.users[a], s)
		}
	}

	// AVX2 rounds as MXCSR says. Go code needs rounding to nearest, so the mode
	// is set and restored here; assembly is never preempted in between.
	var saved operand.Mem
	setsMode := !f.wide && slices.ContainsFunc(steps, func(s *step) bool { return s.rounding != nearest })
	if setsMode {
		const roundUpAllMasked = 0x5f80
		saved = f.AllocLocal(8)
		f.VSTMXCSR(saved)
		f.VLDMXCSR(f.pooled(roundUpAllMasked))
	}
	f.prologue(steps)
	f.Label("loop")
	for _, a := range f.arrays {
		if a.cold {
			f.PREFETCHT0(f.element(a).Offset(prefetchAhead))
		}
	}
	for _, s := range steps {
		if !s.isInvariant() && !f.isFolded(s) {
			f.values[s] = f.translate(s)
		}
	}
	f.ADDQ(operand.U8(lanes), f.index)
	f.CMPQ(f.index, f.address(f.Param("n")))
	f.JLT(operand.LabelRef("loop"))
	for _, r := range f.results {
		f.finish(r)
	}
	if setsMode {
		f.VLDMXCSR(saved)
	}
	f.VZEROUPPER()
	f.RET()
}

// prologue loads what stays in registers throughout the loop.
func (f *function) prologue(steps []*step) {
	for _, a := range f.arrays[:min(len(f.arrays), pointerRegisters)] {
		f.pointers[a] = f.Load(f.Param(a.name), f.GP64())
	}
	room := 20
	if !f.wide {
		room = 5 - len(f.results)
	}
	for _, s := range steps {
		switch {
		case s.isInvariant() && room > 0:
			f.values[s] = f.operand(s)
			room--
		case s.op == "greatest":
			f.values[s] = signed{Register: f.broadcast(math.Inf(-1))}
		case s.op == "any" && f.wide:
			k := f.K()
			f.KXORW(reg.K0, reg.K0, k)
			f.values[s] = signed{Register: k}
		case s.op == "any":
			f.values[s] = signed{Register: f.broadcast(0)}
		}
	}
	f.index = f.GP64()
	f.MOVQ(operand.U32(0), f.index)
}

// finish reduces a result across the lanes and returns it.
func (f *function) finish(r *step) {
	sum := f.values[r].Register
	if r.op == "any" {
		if f.wide {
			f.KORTESTW(sum, sum)
		} else {
			f.VPTEST(sum, sum)
		}
		f.SETNE(f.address(f.Return(r.name)))
		return
	}
	fold := func(swap string, order uint8, args ...operand.Op) {
		sum = f.make("VMAXP?", sum, f.make(swap, append([]operand.Op{operand.U8(order)}, args...)...))
	}
	if f.wide {
		fold("VSHUFF64X2", 0x4e, sum, sum)
	}
	fold("VPERMPD", 0x4e, sum)
	fold("VPERMILPS", 0x4e, sum)
	if f.single {
		fold("VPERMILPS", 0xb1, sum)
	}
	f.instruction("VMOVS?", sum.(reg.Vec).AsX(), f.address(f.Return(r.name)))
}

func (f *function) vector() reg.VecVirtual {
	if f.wide {
		return f.ZMM()
	}
	return f.YMM()
}

// instruction emits one whose last operand is its result. A question mark in
// the name stands for D or S, as the lanes are doubles or singles.
func (f *function) instruction(name string, operands ...operand.Op) {
	parts := strings.Split(strings.Replace(name, "?", map[bool]string{false: "D", true: "S"}[f.single], 1), ".")
	last := len(operands) - 1
	i := &ir.Instruction{
		Opcode: parts[0], Suffixes: parts[1:], Operands: operands,
		Inputs: operands[:last], Outputs: operands[last:],
	}
	if strings.Contains(name, "213") || strings.Contains(name, "231") || strings.HasPrefix(name, "VPERMT2") {
		i.Inputs = operands
	}
	f.Instruction(i)
}

// make emits an instruction and returns the new vector that it fills.
func (f *function) make(name string, sources ...operand.Op) reg.Register {
	result := f.vector()
	f.instruction(name, append(sources, result)...)
	return result
}

func (f *function) broadcast(x float64) reg.Register {
	if f.single {
		return f.make("VBROADCASTSS", f.pooled(uint64(math.Float32bits(float32(x)))))
	}
	return f.make("VBROADCASTSD", f.pooled(math.Float64bits(x)))
}

// element returns the place of the current lanes of a.
func (f *function) element(a *array) operand.Mem {
	base := f.pointers[a]
	if base == nil {
		base = f.Load(f.Param(a.name), f.GP64())
	}
	scale := elementBytes[a.element]
	if a.paired {
		scale *= 2
	}
	return operand.Mem{Base: base, Index: f.index, Scale: uint8(scale)}
}
