package compare

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pincer/pincer/jobs"
)

// ErrInterrupted says that a signal ended a comparison.
var ErrInterrupted = errors.New("stopped by a signal before the comparison was complete")

// A Runner runs a job once. It takes Store, Bare and Trace from the options.
type Runner func(job *jobs.Job, ranks, repeat int, options jobs.Options) (*jobs.Result, error)

// An Experiment says what to compare.
type Experiment struct {
	Job    *jobs.Job // in barrier-free mode
	Ranks  []int
	Repeat int
	Run    Runner
	Model  *Model // nil on real ranks
	Cores  int    // that real ranks have
}

var modes = [2]string{"barrier", "barrier-free"}

// A Run is all repeats of one mode on one number of ranks. Its numbers are from
// the median repeat.
type Run struct {
	Ranks         int         `json:"ranks"`
	Mode          string      `json:"mode"`
	Status        jobs.Status `json:"status"`
	Seconds       float64     `json:"seconds"`
	SecondsMin    float64     `json:"seconds_min"`
	SecondsMax    float64     `json:"seconds_max"`
	Speedup       jobs.Number `json:"speedup"`
	IterationsMin int         `json:"iterations_min"`
	IterationsMax int         `json:"iterations_max"`
	WaitShare     jobs.Number `json:"wait_share"`
	Messages      int64       `json:"messages"`
	MaxWidth      jobs.Number `json:"max_width"`
	Transport     string      `json:"transport,omitempty"`

	median *jobs.Result
}

// A Comparison is the result of an experiment.
type Comparison struct {
	Format    int    `json:"format"`
	Simulated bool   `json:"simulated"`
	Model     *Model `json:"model,omitempty"`
	Method    string `json:"method"`
	// Transport is that of the run on the most ranks, or that on which the model was calibrated.
	Transport string `json:"transport,omitempty"`
	Repeat    int    `json:"repeat"`
	Runs      []Run  `json:"runs"` // for each number of ranks, barrier and then barrier-free
	Overlap   bool   `json:"overlap"`
	Verdict   string `json:"verdict"`
}

// Do runs the experiment, and saves it in a folder unless that is "".
func (e *Experiment) Do(dir string) (*Comparison, error) {
	saving, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	if saving != nil {
		defer saving.Close()
	}
	c, err := e.measure()
	if err == nil && saving != nil {
		err = c.save(saving, e.Job)
	}
	return c, err
}

// measure lets the modes take turns, so that a change in the machine's load hits both.
func (e *Experiment) measure() (*Comparison, error) {
	barrier, err := e.Job.With("solver.mode=barrier", "solver.method="+e.Job.Method())
	if err != nil {
		return nil, err
	}
	c := &Comparison{
		Format: 1, Simulated: e.Model != nil, Model: e.Model, Method: e.Job.Method(), Repeat: e.Repeat, Overlap: true,
	}
	counts := slices.Compact(append([]int{1}, e.Ranks...)) // one rank is the measure of speed-up
	results := make([][2][]*jobs.Result, len(counts))
	for repeat := range e.Repeat {
		for i, ranks := range counts {
			arrays := [2]*jobs.Arrays{jobs.NewArrays(), jobs.NewArrays()}
			for turn := range 2 {
				mode, options := (turn+repeat)%2, jobs.Options{Bare: true, Trace: true}
				if mode == 1 && !slices.Contains(e.Ranks, ranks) {
					continue
				} else if repeat == 0 {
					options.Store = arrays[mode].Do
				}
				result, err := e.Run([2]*jobs.Job{barrier, e.Job}[mode], ranks, repeat, options)
				if err != nil {
					return nil, err
				} else if result.Status == jobs.Interrupted {
					return nil, ErrInterrupted
				}
				results[i][mode] = append(results[i][mode], result)
			}
			c.Overlap = c.Overlap && overlap(arrays[0], arrays[1])
		}
	}
	base := summarise(results[0][0], 1).Seconds
	for _, byMode := range results[len(counts)-len(e.Ranks):] {
		c.Runs = append(c.Runs, summarise(byMode[0], base), summarise(byMode[1], base))
	}
	c.Transport = c.Runs[len(c.Runs)-1].Transport
	if e.Model != nil {
		c.Transport = e.Model.calibratedOn
	}
	c.Verdict = c.judge(e.Cores)
	return c, nil
}

func overlap(a, b *jobs.Arrays) bool {
	aLower, aUpper := a.Bounds()
	bLower, bUpper := b.Bounds()
	for i := range min(len(aLower), len(bLower)) {
		if !(aLower[i] <= bUpper[i] && bLower[i] <= aUpper[i]) {
			return false
		}
	}
	return true
}

func summarise(repeats []*jobs.Result, base float64) Run {
	slices.SortStableFunc(repeats, func(a, b *jobs.Result) int { return cmp.Compare(a.SolveSeconds, b.SolveSeconds) })
	last := len(repeats) - 1
	median := repeats[last/2]
	r := Run{
		Ranks: median.Ranks, Mode: median.Mode, Status: median.Status, Transport: median.Transport,
		Seconds:    (median.SolveSeconds + repeats[(last+1)/2].SolveSeconds) / 2,
		SecondsMin: repeats[0].SolveSeconds, SecondsMax: repeats[last].SolveSeconds,
		IterationsMin: median.Iterations, IterationsMax: median.Iterations, MaxWidth: median.MaxWidth, median: median,
	}
	waiting, all := 0.0, 0.0
	for _, rank := range median.PerRank {
		waiting += rank.WaitSeconds
		all = all + rank.WaitSeconds + rank.ComputeSeconds
		r.Messages += rank.Messages
		if rank.Share > 0 {
			r.IterationsMin = min(r.IterationsMin, rank.Iterations)
		}
	}
	r.Speedup, r.WaitShare = jobs.Number(base/r.Seconds), jobs.Number(waiting/all)
	return r
}

// ExitCode is 1 if the bounds contradict each other, and otherwise the worst of the runs'.
func (c *Comparison) ExitCode() (code int) {
	if !c.Overlap {
		return jobs.Failed.ExitCode()
	}
	for _, r := range c.Runs {
		code = max(code, r.Status.ExitCode())
	}
	return code
}
