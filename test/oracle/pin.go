package oracle

import (
	"encoding/binary"
	"hash/crc32"
	"math"
)

// A Pin is a checksum of results that must have the same bits on every machine.
//
// Where an error bound has room to spare, one operation that rounds the wrong way
// gives no wrong result to test for. It does change the bits.
type Pin uint32

// Add takes in some numbers.
func (p *Pin) Add(numbers ...float64) {
	for _, x := range numbers {
		if math.IsNaN(x) {
			x = math.Inf(1)
		}
		*p = Pin(crc32.Update(uint32(*p), crc32.IEEETable, binary.LittleEndian.AppendUint64(nil, math.Float64bits(x+0))))
	}
}
