package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The matrix product is the one kernel that is no loop over lanes. Its twin is
// in package vector. A block of c stays in registers while k runs: 8 rows of 24
// numbers with AVX-512, and a quarter of that with AVX2.

const (
	stripBytes     = 24 * 8
	vectorsOfBlock = 3
)

func productFile() ([]byte, error) {
	a := &assembler{Context: build.NewContext()}
	a.product("productAVX512", 8, 64, func() reg.VecVirtual { return a.ZMM() })
	a.product("productAVX2", 4, 32, func() reg.VecVirtual { return a.YMM() })
	return a.print()
}

// product does as many rows as it is told, and the columns of one block.
func (a *assembler) product(name string, rows, vectorBytes int, vector func() reg.VecVirtual) {
	a.Function(name)
	a.Attributes(attr.NOSPLIT)
	a.SignatureExpr("func(rows, depth, stride int, c, a, b, ahead *float64)")
	load := func(param string) reg.Register { return a.Load(a.Param(param), a.GP64()) }
	left, stride, c, top, ahead := load("rows"), load("stride"), load("c"), load("a"), load("ahead")
	a.SHLQ(operand.U8(3), stride)
	triple := a.GP64()
	a.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)

	a.Label("block")
	sums := make([]reg.VecVirtual, rows*vectorsOfBlock)
	place := func(i int) operand.Mem {
		return operand.Mem{Base: c, Disp: i/vectorsOfBlock*stripBytes + i%vectorsOfBlock*vectorBytes}
	}
	for i := range sums {
		sums[i] = vector()
		a.VMOVUPD(place(i), sums[i])
	}
	k, b, halves, nextC := load("depth"), load("b"), [2]reg.Register{a.GP64(), a.GP64()}, a.GP64()
	a.MOVQ(top, halves[0])
	a.LEAQ(operand.Mem{Base: top, Index: stride, Scale: 4}, halves[1])
	a.LEAQ(operand.Mem{Base: top, Index: stride, Scale: uint8(rows)}, top)
	a.LEAQ(operand.Mem{Base: c, Disp: rows * stripBytes}, nextC)

	a.Label("step")
	var across [vectorsOfBlock]reg.VecVirtual
	for i := range across {
		across[i] = vector()
		a.VMOVUPD(operand.Mem{Base: b, Disp: i * vectorBytes}, across[i])
	}
	for row := range rows {
		base, factor := halves[row/4], vector()
		a.VBROADCASTSD([]operand.Mem{
			{Base: base}, {Base: base, Index: stride, Scale: 1},
			{Base: base, Index: stride, Scale: 2}, {Base: base, Index: triple, Scale: 1},
		}[row%4], factor)
		for i := range across {
			a.VFMADD231PD(across[i], factor, sums[row*vectorsOfBlock+i])
		}
	}
	// At a depth of 96, these paces cover the next block and the caller's next tile.
	a.PREFETCHT0(operand.Mem{Base: nextC})
	a.PREFETCHT1(operand.Mem{Base: ahead})
	a.ADDQ(operand.U8(2*rows), nextC)
	a.ADDQ(operand.U8(2*rows), ahead)
	a.ADDQ(operand.U32(stripBytes), b)
	for _, half := range halves[:rows/4] {
		a.ADDQ(operand.U8(8), half)
	}
	a.DECQ(k)
	a.JNZ(operand.LabelRef("step"))

	for i := range sums {
		a.VMOVUPD(sums[i], place(i))
	}
	a.ADDQ(operand.U32(rows*stripBytes), c)
	a.SUBQ(operand.U8(rows), left)
	a.JGT(operand.LabelRef("block"))
	a.VZEROUPPER()
	a.RET()
}
