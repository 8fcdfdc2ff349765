package pincer

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs"
)

// A Minimum is the best point found. It is an approximation, at best of a local minimum.
type Minimum struct {
	X           []float64
	Value       float64
	Evaluations int
	Rounds      int // the longest chain of evaluations that had to wait for one another
	// Under constraints:
	Multipliers  []float64
	MaxViolation float64
}

type constraint struct {
	g        func(x []float64) float64
	relation string
}

// SubjectTo adds a constraint to [Minimize]: g(x) is "<=", ">=" or "==" zero.
func SubjectTo(g func(x []float64) float64, relation string) Option {
	return func(s *settings) { s.constraints = append(s.constraints, constraint{g, relation}) }
}

// Minimize looks for a minimum of f without its derivatives. Where f is not finite,
// the point counts as bad. With [Ranks], f is called from several goroutines at once.
func Minimize(ctx context.Context, f func(x []float64) float64, start []float64, options ...Option) (*Minimum, error) {
	s := settingsOf(options)
	source := jobs.Source{Path: "Minimize", Text: `kind = "minimize"`, Overrides: []string{"problem.start=" + list(start)}}
	source.Function = func(_ context.Context, x []float64) ([]float64, error) {
		values := []float64{f(x)}
		for _, c := range s.constraints {
			values = append(values, c.g(x))
		}
		return values, nil
	}
	var relations []string
	for j, c := range s.constraints {
		relations = append(relations, strconv.Quote(fmt.Sprintf("c[%d] %s 0", j+1, c.relation)))
	}
	if relations != nil {
		source.Overrides = append(source.Overrides, "problem.constraints=["+strings.Join(relations, ",")+"]")
	}
	r, _, err := s.run(ctx, source)
	if r == nil || r.Status == jobs.Failed {
		return nil, err
	}
	m := &Minimum{
		X: floats(r.X), Value: float64(r.Value), Multipliers: floats(r.Multipliers),
		Evaluations: r.Evaluations, Rounds: r.Rounds,
	}
	if r.MaxViolation != nil {
		m.MaxViolation = float64(*r.MaxViolation)
	}
	return m, err
}

func floats(numbers []jobs.Number) (values []float64) {
	for _, x := range numbers {
		values = append(values, float64(x))
	}
	return values
}
