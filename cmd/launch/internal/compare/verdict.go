package compare

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/jobs"
)

// tie stands for neither mode, where an index into modes is expected.
const tie = 2

// A mode wins only if it is faster by one of these factors.
const (
	simulatedMargin = 1.01
	measuredMargin  = 1.05
	singleRunMargin = 1.25 // without repeats, the spread is not known
)

// findings sort the numbers of ranks by what they have shown.
type findings struct {
	alone   bool       // one rank was among them
	wins    [3][]int   // on which each mode wins, and neither
	most    [2]float64 // the greatest factor by which each wins
	slower  [2][]int   // on which just that mode is slower than one rank
	useless []int      // on which both are
	best    Run        // the fastest of those runs
	crowded []int      // that outnumber the cores
}

// judge says in one sentence which mode wins where. A mode that is slower than one rank wins nothing.
func (c *Comparison) judge(cores int) string {
	if !c.Overlap {
		return c.mark("The two modes' bounds do not overlap, which is a fault in Pincer; please report it with the job.")
	}
	var f findings
	for i := 0; i < len(c.Runs); i += 2 {
		pair, ranks := c.Runs[i:i+2], c.Runs[i].Ranks
		if pair[0].Status != jobs.Converged || pair[1].Status != jobs.Converged {
			return c.mark(fmt.Sprintf("There is no winner, since on %s the runs ended as %s and %s; "+
				"give the job a tolerance that it reaches.",
				onRanks([]int{ranks}), pair[0].Status, pair[1].Status))
		}
		f.add(pair, c.winner(pair))
		if !c.Simulated && ranks > cores {
			f.crowded = append(f.crowded, ranks)
		}
	}
	sentence := strings.Join(c.clauses(f, cores), "; ") + "."
	return c.mark(strings.ToUpper(sentence[:1]) + sentence[1:])
}

func (f *findings) add(pair []Run, winner int) {
	switch ranks := pair[0].Ranks; {
	case ranks == 1:
		f.alone = true
	case pair[0].Speedup < 1 && pair[1].Speedup < 1:
		f.useless = append(f.useless, ranks)
		for _, r := range pair {
			if r.Speedup >= f.best.Speedup {
				f.best = r
			}
		}
	default:
		f.wins[winner] = append(f.wins[winner], ranks)
		if winner != tie {
			f.most[winner] = max(f.most[winner], pair[1-winner].Seconds/pair[winner].Seconds)
		}
		for mode, r := range pair {
			if r.Speedup < 1 {
				f.slower[mode] = append(f.slower[mode], ranks)
			}
		}
	}
}

func (c *Comparison) clauses(f findings, cores int) (clauses []string) {
	say := func(format string, args ...any) { clauses = append(clauses, fmt.Sprintf(format, args...)) }
	for _, winner := range []int{1, 0} {
		if len(f.wins[winner]) == 1 {
			say("%s mode wins on %s (%.3g times as fast)", modes[winner], onRanks(f.wins[winner]), f.most[winner])
		} else if f.wins[winner] != nil {
			say("%s mode wins on %s (up to %.3g times as fast)", modes[winner], onRanks(f.wins[winner]), f.most[winner])
		}
	}
	if f.wins[tie] != nil && c.Simulated && c.Repeat == 1 {
		say("on %s the modes are within 1%% of each other", onRanks(f.wins[tie]))
	} else if f.wins[tie] != nil {
		say("on %s the difference is within the noise", onRanks(f.wins[tie]))
	}
	for mode, ranks := range f.slower {
		if ranks != nil {
			say("%s mode is slower on %s than one rank", modes[mode], onRanks(ranks))
		}
	}
	if f.useless != nil {
		say("on %s both modes are slower than one rank (the best speed-up is %.2g, in %s mode)",
			onRanks(f.useless), f.best.Speedup, f.best.Mode)
	}
	if f.alone && clauses == nil {
		say("one rank waits for no other, so the modes do not differ there; give -n more ranks")
	}
	if f.crowded != nil {
		say("%s outnumber the %d cores, so those times say little about a larger machine", onRanks(f.crowded), cores)
	}
	return clauses
}

// winner returns the mode whose slowest repeat beats the other's fastest by a margin, or tie.
func (c *Comparison) winner(pair []Run) int {
	margin := measuredMargin
	if c.Simulated {
		margin = simulatedMargin
	} else if c.Repeat == 1 {
		margin = singleRunMargin
	}
	for mode, r := range pair {
		if margin*r.SecondsMax < pair[1-mode].SecondsMin {
			return mode
		}
	}
	return tie
}
