package compare

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
)

// tie stands for neither mode, where an index into modes is expected.
const tie = 2

// A mode wins only if it is faster by one of these factors.
const (
	simulatedMargin = 1.01
	measuredMargin  = 1.05
	singleRunMargin = 1.25 // without repeats, the spread is not known
)

// judge says in one sentence which mode wins where.
func (c *Comparison) judge(cores int) string {
	if !c.Overlap {
		return c.mark("The two modes' bounds do not overlap, which is a fault in Pincer; please report it with the job.")
	}
	var wins [3][]int   // the ranks on which each mode wins, and neither
	var most [2]float64 // the greatest factor by which each wins
	var crowded []int
	for i := 0; i < len(c.Runs); i += 2 {
		pair, ranks := c.Runs[i:i+2], c.Runs[i].Ranks
		if pair[0].Status != jobs.Converged || pair[1].Status != jobs.Converged {
			return c.mark(fmt.Sprintf("There is no winner, since on %s the runs ended as %s and %s; "+
				"give the job a tolerance that it reaches.",
				onRanks([]int{ranks}), pair[0].Status, pair[1].Status))
		}
		winner := c.winner(pair)
		wins[winner] = append(wins[winner], ranks)
		if winner != tie {
			most[winner] = max(most[winner], pair[1-winner].Seconds/pair[winner].Seconds)
		}
		if !c.Simulated && ranks > cores {
			crowded = append(crowded, ranks)
		}
	}
	var parts []string
	for _, winner := range []int{1, 0} {
		if wins[winner] != nil {
			upTo := ""
			if len(wins[winner]) > 1 {
				upTo = "up to "
			}
			parts = append(parts, fmt.Sprintf("%s mode wins on %s (%s%.3g times as fast)",
				modes[winner], onRanks(wins[winner]), upTo, most[winner]))
		}
	}
	if wins[tie] != nil && c.Simulated && c.Repeat == 1 {
		parts = append(parts, "on "+onRanks(wins[tie])+" the modes are within 1% of each other")
	} else if wins[tie] != nil {
		parts = append(parts, "on "+onRanks(wins[tie])+" the difference is within the noise")
	}
	if crowded != nil {
		parts = append(parts, fmt.Sprintf("%s outnumber the %d cores, so those times say little about a larger machine",
			onRanks(crowded), cores))
	}
	sentence := strings.Join(parts, "; ") + "."
	return c.mark(strings.ToUpper(sentence[:1]) + sentence[1:])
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

func (c *Comparison) mark(text string) string {
	if c.Simulated {
		return "Simulated: " + strings.ToLower(text[:1]) + text[1:]
	}
	return text
}

// onRanks lists numbers of ranks, as in "2, 4 to 7 and 9 ranks".
func onRanks(counts []int) string {
	var parts []string
	for i := 0; i < len(counts); i++ {
		last := i
		for last+1 < len(counts) && counts[last+1] == counts[last]+1 {
			last++
		}
		parts = append(parts, strconv.Itoa(counts[i]))
		if last > i+1 {
			parts[len(parts)-1], i = fmt.Sprint(counts[i], " to ", counts[last]), last
		}
	}
	if len(parts) == 1 && parts[0] == "1" {
		return "1 rank"
	}
	return strings.TrimPrefix(strings.Join(parts[:len(parts)-1], ", ")+" and "+parts[len(parts)-1], " and ") + " ranks"
}

func (c *Comparison) heading() string {
	if m := c.Model; m != nil {
		messages := fmt.Sprintf("%.3g s to send, %.3g s of latency", m.Overhead, m.Latency)
		if m.FreeOverhead != m.Overhead || m.FreeLatency != m.Latency {
			messages += fmt.Sprintf(" (without barriers %.3g s and %.3g s)", m.FreeOverhead, m.FreeLatency)
		}
		bandwidth := "no limit on bandwidth"
		if m.Bandwidth != 0 {
			bandwidth = fmt.Sprintf("%.3g bytes/s", m.Bandwidth)
		}
		return fmt.Sprintf("Simulated: %s, with %.3g s an update, %s, %s, jitter %g, loss %g and seed %d",
			c.Method, m.Update, messages, bandwidth, m.Jitter, m.Loss, m.Seed)
	}
	return fmt.Sprintf("Measured: %s, the median of %d", c.Method, c.Repeat)
}

func (c *Comparison) table() report.Table {
	t := report.Table{
		Caption: c.heading(),
		Header:  []string{"ranks", "mode", "seconds", "spread", "speed-up", "iterations", "waiting", "messages", "width"},
	}
	if c.Simulated {
		t.Header[2] = "simulated s"
	}
	for _, r := range c.Runs {
		width := "none"
		if r.MaxWidth >= 0 {
			width = interval.TextUp(float64(r.MaxWidth), 3)
		}
		row := fmt.Sprintf("%d|%s|%.4g|%.3g–%.3g|%.2f|%d–%d|%.0f%%|%d|%s",
			r.Ranks, r.Mode, r.Seconds, r.SecondsMin, r.SecondsMax, r.Speedup,
			r.IterationsMin, r.IterationsMax, 100*r.WaitShare, r.Messages, width)
		t.Rows = append(t.Rows, strings.Split(row, "|"))
	}
	return t
}

func (c *Comparison) overlapNote() string {
	if c.Overlap && c.Runs[0].MaxWidth >= 0 {
		return c.mark("The two modes' bounds overlap at every point.") + "\n"
	}
	return ""
}

// Text returns the comparison for people to read.
func (c *Comparison) Text() string {
	return c.heading() + "\n" + c.table().Text() + "\n" + c.overlapNote() + c.Verdict + "\n"
}
