package reprove

import (
	"runtime"
	"sync"

	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// inParallel runs the tasks 0 to n − 1 on all cores, each core with an arithmetic of its own.
// It starts none after one has failed, and returns the failure with the least number.
func inParallel(n int, task func(ar *chebyshev.Arithmetic, i int) *Failure) (first *Failure) {
	var (
		lock    sync.Mutex
		workers sync.WaitGroup
	)
	next, end := 0, n
	// take notes how a worker's last task ended, and gives it another.
	take := func(last int, failure *Failure) (i int, ok bool) {
		lock.Lock()
		defer lock.Unlock()
		if failure != nil && last < end {
			first, end = failure, last
		}
		next++
		return next - 1, next <= end
	}
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			var ar chebyshev.Arithmetic
			i, ok := take(0, nil)
			for ok {
				i, ok = take(i, task(&ar, i))
			}
		})
	}
	workers.Wait()
	return first
}

// forEach is inParallel for tasks that cannot fail.
func forEach(n int, task func(ar *chebyshev.Arithmetic, i int)) {
	inParallel(n, func(ar *chebyshev.Arithmetic, i int) *Failure {
		task(ar, i)
		return nil
	})
}
