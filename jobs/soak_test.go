package jobs

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/store"
)

// A tally counts the claims that have been judged, by their kind.
type tally struct {
	sync.Mutex
	counts map[string]int
}

func (c *tally) add(kind string) {
	c.Lock()
	defer c.Unlock()
	c.counts[kind]++
}

func fromEnvironment(t *testing.T, name string, otherwise int) int {
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return n
}

// failOnHang ends the tests, with a trace that names t, if t goes on for much longer.
func failOnHang(t *testing.T) {
	const hangsAfter = 3 * time.Minute
	timer := time.AfterFunc(hangsAfter, func() { panic(t.Name() + " hangs") })
	t.Cleanup(func() { timer.Stop() })
}

// A seed has two random streams, so that what is asked of a problem does not change the problem.
const (
	problemStream = 13
	outputStream  = 14
)

// TestEveryClaim runs random problems by random methods, and has the oracle judge all
// that the results say. `make soak` runs many more, and prints how many claims that was.
func TestEveryClaim(t *testing.T) {
	first, problems := fromEnvironment(t, "PINCER_SEED", 0), fromEnvironment(t, "PINCER_PROBLEMS", cases(400))
	judged := &tally{counts: map[string]int{}}
	t.Run("seed", func(t *testing.T) {
		for seed := first; seed < first+problems; seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				if seed%5 == 4 {
					failOnHang(t)
					judgeRandomSystem(t, rand.New(rand.NewPCG(problemStream, uint64(seed))), judged)
				} else {
					wide := seed%4 != 1
					judgeRandomGrid(t, uint64(seed), wide, judged)
				}
			})
		}
	})
	for _, kind := range slices.Sorted(maps.Keys(judged.counts)) {
		t.Logf("%8d %s", judged.counts[kind], kind)
	}
	const enoughForAll = 100
	for _, kind := range slices.Concat(gridClaims, outputClaims, wideClaims, systemClaims) {
		if judged.counts["problems"] >= enoughForAll && judged.counts[kind] == 0 {
			t.Errorf("no run tested %q", kind)
		}
	}
}

// Relaxation asks multigrid for a box of any width, and in this problem all estimates of that overflow.
func TestTheSearchForAFirstBoxEndsNearOverflow(t *testing.T) {
	const seed = 18937
	judged := &tally{counts: map[string]int{}}
	judgeRandomGrid(t, seed, false, judged)
	if judged.counts["problems"] != 1 {
		t.Error(judged.counts)
	}
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// resume goes on from the checkpoint in a folder, and returns what it then holds.
func resume(t *testing.T, dir string, ranks int, overrides ...string) solved {
	t.Helper()
	job, folder, err := Resume(dir, overrides)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	err = locallink.New(ranks, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		own, err := job.With()
		if err == nil {
			_, err = Run(t.Context(), w, own, Options{Store: folder.Do})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return load(t, dir)
}

// load returns the result in a folder, with those arrays that it has.
func load(t *testing.T, dir string) solved {
	t.Helper()
	result, err := ReadResult(dir)
	if err != nil {
		t.Fatal(err)
	}
	s := solved{Result: result}
	arrays := map[string]*[]float64{store.LowerFile: &s.lower, store.UpperFile: &s.upper, store.XFile: &s.x}
	for name, values := range arrays {
		file, err := npy.Open(filepath.Join(dir, name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		size := 1
		for _, n := range file.Shape {
			size *= n
		}
		*values = make([]float64, size)
		if err := errors.Join(file.Values(*values, 0), file.Close()); err != nil {
			t.Fatal(err)
		}
	}
	return s
}
