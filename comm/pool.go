package comm

// A pool keeps buffers for use again, so that steady traffic leaves no garbage and touches no fresh pages.
type pool struct {
	buffers [][]byte
	bytes   int // their capacities together
}

// mostPooled is the most bytes that a pool keeps: two of the largest windows.
const mostPooled = 8 << 20

// get returns an empty buffer, which is not nil. It is the one that is likeliest to be in the cache.
func (p *pool) get() []byte {
	last := len(p.buffers) - 1
	if last < 0 {
		return []byte{}
	}
	buffer := p.buffers[last]
	p.buffers[last] = nil
	p.buffers = p.buffers[:last]
	p.bytes -= cap(buffer)
	return buffer[:0]
}

func (p *pool) put(buffer []byte) {
	if cap(buffer) > 0 && p.bytes+cap(buffer) <= mostPooled {
		p.buffers = append(p.buffers, buffer)
		p.bytes += cap(buffer)
	}
}
