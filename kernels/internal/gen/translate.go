package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A signed register stands for its content or for the negative of it.
//
// AVX2 kernels run with rounding set upward and round down through
// down(x) = −up(−x). Most of those negations cancel, or turn an addition into
// a subtraction, so none is carried out until it has to be.
type signed struct {
	reg.Register
	negated bool
}

func (s signed) neg() signed { return signed{s.Register, !s.negated} }

func (f *function) address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// operand returns the value of an earlier step.
func (f *function) operand(s *step) signed {
	if v, ok := f.values[s]; ok {
		return v
	}
	if s.op == "scalar" {
		return signed{Register: f.make("VBROADCASTS?", f.address(f.Param(s.name)))}
	}
	return signed{Register: f.broadcast(s.constant)}
}

// plain carries out a pending negation.
func (f *function) plain(s signed) reg.Register {
	if !s.negated {
		return s.Register
	}
	return f.make("VXORP?", f.broadcast(math.Copysign(0, -1)), s.Register)
}

// like returns a register that stands for s with the same sign rule as model.
func (f *function) like(s, model signed) reg.Register {
	return f.plain(signed{s.Register, s.negated != model.negated})
}

var predicates = map[string]operand.U8{"less": 0x11, "atMost": 0x12}

// isFolded reports whether a step is a comparison that only an "and" takes, as its second
// argument. AVX-512 does the two in one instruction.
func (f *function) isFolded(s *step) bool {
	_, compares := predicates[s.op]
	users := f.users[s]
	return f.wide && compares && len(users) == 1 && users[0].op == "and" && users[0].args[1] == s
}

// mayOverwrite reports whether a step is the last to need the register of its argument.
// A negation shares the register of what it negates.
func (f *function) mayOverwrite(s, argument *step) bool {
	users := f.users[argument]
	shares := func(other *step) bool { return other.op == "neg" || f.isFolded(other) }
	return !argument.isInvariant() && argument.op != "neg" && users[len(users)-1] == s && !slices.ContainsFunc(users, shares)
}

func (f *function) translate(s *step) signed {
	if s.op == "and" && f.isFolded(s.args[1]) {
		comparison, result := s.args[1], f.K()
		a, b := f.plain(f.operand(comparison.args[0])), f.plain(f.operand(comparison.args[1]))
		f.instruction("VCMPP?", predicates[comparison.op], b, a, f.operand(s.args[0]).Register, result)
		return signed{Register: result}
	}
	args := make([]signed, len(s.args))
	for i, a := range s.args {
		args[i] = f.operand(a)
	}
	switch s.op {
	case "neg":
		return args[0].neg()
	case "add", "mul", "div", "fma", "sqrt":
		return f.rounded(s, args)
	case "max", "min":
		// max(−a, −b) = −min(a, b), also for NaN and zeros.
		name := map[bool]string{true: "VMAXP?", false: "VMINP?"}[(s.op == "max") != args[0].negated]
		return signed{f.make(name, f.like(args[1], args[0]), args[0].Register), args[0].negated}
	case "pick":
		yes, no := args[1].Register, f.like(args[2], args[1])
		if f.wide {
			return signed{f.make("VBLENDMP?", yes, no, args[0].Register), args[1].negated}
		}
		return signed{f.make("VBLENDVP?", args[0].Register, yes, no), args[1].negated}
	case "abs":
		return signed{Register: f.make("VANDNP?", args[0].Register, f.broadcast(math.Copysign(0, -1)))}
	}
	registers := make([]reg.Register, len(args))
	for i, a := range args {
		registers[i] = f.plain(a)
	}
	if s.array != nil {
		return signed{Register: f.transfer(s, registers)}
	}
	return signed{Register: f.exact(s, registers)}
}

func (f *function) rounded(s *step, args []signed) signed {
	suffix := ""
	if f.wide {
		suffix = [...]string{nearest: "", up: ".RU_SAE", down: ".RD_SAE"}[s.rounding]
	}
	mirrored := !f.wide && s.rounding == down
	if mirrored {
		args[0] = args[0].neg()
		if s.op == "add" || s.op == "fma" {
			args[len(args)-1] = args[len(args)-1].neg()
		}
	}
	a, b := args[0], args[min(1, len(args)-1)]
	var result reg.Register
	switch {
	case s.op == "add" && b.negated:
		result = f.make("VSUBP?"+suffix, b.Register, f.plain(a))
	case s.op == "add" && a.negated:
		result = f.make("VSUBP?"+suffix, a.Register, b.Register)
	case s.op == "add":
		result = f.make("VADDP?"+suffix, b.Register, a.Register)
	case s.op == "mul":
		result = f.make("VMULP?"+suffix, b.Register, f.like(a, b))
	case s.op == "div":
		result = f.make("VDIVP?"+suffix, b.Register, f.like(a, b))
	case s.op == "sqrt":
		result = f.make("VSQRTP?"+suffix, f.plain(a))
	default:
		name := map[bool]string{false: "VFM", true: "VFNM"}[a.negated != b.negated] +
			map[bool]string{false: "ADD", true: "SUB"}[args[2].negated]
		if f.mayOverwrite(s, s.args[2]) {
			result = args[2].Register
			f.instruction(name+"231P?"+suffix, b.Register, a.Register, result)
			break
		}
		result = a.Register
		if !f.mayOverwrite(s, s.args[0]) {
			result = f.make("VMOVAP?", a.Register)
		}
		f.instruction(name+"213P?"+suffix, args[2].Register, b.Register, result)
	}
	return signed{result, mirrored}
}

// exact translates the steps that neither round nor touch memory.
func (f *function) exact(s *step, args []reg.Register) reg.Register {
	const toNearestQuietly = 8
	switch s.op {
	case "whole":
		return f.make(map[bool]string{true: "VRNDSCALEP?", false: "VROUNDP?"}[f.wide], operand.U8(toNearestQuietly), args[0])
	case "bitAnd":
		return f.make("VANDP?", args[1], args[0])
	case "bitOr":
		return f.make("VORP?", args[1], args[0])
	case "toExponent":
		return f.make("VPSLLQ", operand.U8(52), args[0])
	case "fromExponent":
		return f.make("VPSRLQ", operand.U8(52), args[0])
	case "greatest":
		sum := f.values[s].Register
		f.instruction("VMAXP?", sum, args[0], sum)
		return sum
	case "any":
		sum := f.values[s].Register
		f.instruction(map[bool]string{true: "KORW", false: "VORP?"}[f.wide], sum, args[0], sum)
		return sum
	}
	var result reg.Register = f.vector()
	logic := map[string]string{"and": "VANDP?", "or": "VORP?", "andNot": "VANDNP?"}
	if f.wide {
		result, logic = f.K(), map[string]string{"and": "KANDW", "or": "KORW", "andNot": "KANDNW"}
	}
	if name, ok := logic[s.op]; ok {
		f.instruction(name, args[0], args[1], result)
	} else {
		f.instruction("VCMPP?", predicates[s.op], args[1], args[0], result)
	}
	return result
}

// transfer translates loads and stores.
func (f *function) transfer(s *step, args []reg.Register) reg.Register {
	at, converts := f.element(s.array), s.array.element != f.lane()
	switch {
	case s.array.paired:
		return f.shuffle(s, at, args)
	case s.op == "flag" && f.wide:
		bytes, k := f.XMM(), f.K()
		f.VMOVQ(at, bytes)
		f.VPMOVB2M(bytes, k)
		return k
	case s.op == "flag":
		return f.make("VPMOVSXBQ", at)
	case s.op == "load" && converts:
		return f.make("VCVTPS2PD", at)
	case s.op == "load":
		return f.make("VMOVUP?", at)
	case converts && f.wide:
		half := f.YMM()
		f.VCVTPD2PS(args[0], half)
		f.VMOVUPS(half, at)
	case converts:
		half := f.XMM()
		f.VCVTPD2PSY(args[0], half)
		f.VMOVUPS(half, at)
	default:
		f.instruction("VMOVUP?", args[0], at)
	}
	return nil
}

// shuffle translates the loads and stores of an array with two singles a lane.
func (f *function) shuffle(s *step, at operand.Mem, args []reg.Register) reg.Register {
	odd := map[bool]int{true: 1}[s.op == "loadOdd"]
	switch {
	case s.op == "storePair" && f.wide:
		for half := range 2 {
			zipped := f.permute(args[0], args[1], func(lane int) int { return 8*half + lane/2 + 16*(lane%2) })
			f.VMOVUPS(zipped, at.Offset(64*half))
		}
		return nil
	case s.op == "storePair":
		low, high := f.make("VUNPCKLPS", args[1], args[0]), f.make("VUNPCKHPS", args[1], args[0])
		f.VMOVUPS(f.make("VPERM2F128", operand.U8(0x20), high, low), at)
		f.VMOVUPS(f.make("VPERM2F128", operand.U8(0x31), high, low), at.Offset(32))
		return nil
	case f.wide:
		return f.permute(f.make("VMOVUPS", at), at.Offset(64), func(lane int) int { return 2*lane + odd })
	default:
		picked := f.make("VSHUFPS", operand.U8(0x88+0x55*odd), at.Offset(32), f.make("VMOVUPS", at))
		return f.make("VPERMPD", operand.U8(0xd8), picked)
	}
}

// permute picks 16 singles from the 32 of a and b.
func (f *function) permute(a reg.Register, b operand.Op, from func(lane int) int) reg.Register {
	table := f.pool.Offset(f.poolSize)
	for lane := 0; lane < 16; lane += 2 {
		f.appendToPool(uint64(from(lane)) | uint64(from(lane+1))<<32)
	}
	result := f.make("VMOVAPS", a)
	f.instruction("VPERMT2PS", b, f.make("VMOVUPS", table), result)
	return result
}
