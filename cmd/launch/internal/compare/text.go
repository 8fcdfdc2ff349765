package compare

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
)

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
		subject := c.Method
		if c.Transport != "" {
			subject += ", calibrated on the transport " + c.Transport
		}
		return fmt.Sprintf("Simulated: %s, with %.3g s an update, %s, %s, jitter %g, loss %g and seed %d",
			subject, m.Update, messages, bandwidth, m.Jitter, m.Loss, m.Seed)
	}
	return fmt.Sprintf("Measured: %s, transport %s, the median of %d", c.Method, c.Transport, c.Repeat)
}

func (c *Comparison) table() report.Table {
	t := report.Table{
		Caption: c.heading(),
		Header:  []string{"ranks", "mode", "seconds", "spread", "speed-up", "iterations", "waiting", "messages", "width"},
	}
	if c.Simulated {
		t.Header[2] = "simulated s"
	}
	// Fewer ranks may fit on one host.
	differs := func(r Run) bool { return r.Ranks > 1 && r.Transport != c.Transport }
	showsTransport := !c.Simulated && slices.ContainsFunc(c.Runs, differs)
	if showsTransport {
		t.Header = append(t.Header, "transport")
	}
	for _, r := range c.Runs {
		width := "none"
		if r.MaxWidth >= 0 {
			width = interval.TextUp(float64(r.MaxWidth), 3)
		}
		row := fmt.Sprintf("%d|%s|%.4g|%.3g–%.3g|%.2f|%d–%d|%.0f%%|%d|%s",
			r.Ranks, r.Mode, r.Seconds, r.SecondsMin, r.SecondsMax, r.Speedup,
			r.IterationsMin, r.IterationsMax, 100*r.WaitShare, r.Messages, width)
		if showsTransport {
			row += "|" + r.Transport
		}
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
