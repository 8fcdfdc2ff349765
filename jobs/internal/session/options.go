package session

import (
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
)

// Options are what a run needs besides its job. All may be left out.
type Options struct {
	Store           store.Store   // where rank 0 saves; only its own counts
	CheckpointEvery time.Duration // 0 for never
	Bare            bool          // save the bounds alone
	Trace           bool          // put the history and the ranks' timelines in the result
	Started         time.Time     // when the whole run began
	Host            string        // what to call this rank's
	Neighbours      int           // the other ranks there
	Interrupted     func() bool   // whether to stop now, with what there is
	Progress        func(result.Progress)
	// Stay, if set, is given the result. The rank then stays until its link ends,
	// to do its part again should another be restarted before the result is safe.
	Stay func(*result.Result)
	Log  *zap.Logger
	// OwnProcess says that no other rank runs in this process.
	OwnProcess bool
	// OwnHeap says that nothing else does either, so that the rank may tune the garbage collector.
	OwnHeap bool
	// Transport is what lies below the world. All ranks have one, or none does.
	Transport Transport
	// FindNeighbours makes the ranks find out Neighbours. All must set it alike.
	FindNeighbours bool
}
