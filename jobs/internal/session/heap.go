package session

import (
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// deferCollection puts off the first garbage collection until the heap is twice what the job
// needs, which Go would let it reach anyway. Left alone, Go collects each time the heap doubles while a rank
// makes its arrays, finds next to nothing, and takes a quarter of a short solve for that.
func (s *Session) deferCollection() {
	const leastHeap = 4 << 20 // below which Go does not collect at its usual setting
	total, _ := s.job.Task.Memory(s.world.Size())
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 200 * total / float64(s.world.Size()) / float64(max(live[0].Value.Uint64(), leastHeap))
	usual := debug.SetGCPercent(int(min(percent, math.MaxInt32)))
	if usual < 0 || float64(usual) >= percent {
		debug.SetGCPercent(usual)
		return
	}
	// Nothing refers to this object, so that first collection frees it.
	runtime.AddCleanup(new(*byte), func(usual int) { debug.SetGCPercent(usual) }, usual)
}
