package ledger

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/deal"
)

// Whatever a crash has left in the log, what the next run adds is read back.
func FuzzRead(f *testing.F) {
	x := []float64{0.1, -3}
	line := string(Append(nil, deal.KeyOf(x), x, deal.Value{Failure: "said \"no\" | twice\n"}))
	for _, seed := range []string{"", Opening + line, line[:len(line)/2], "00000000 |", "\x00\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, left string) {
		var last deal.Value
		err := Read(strings.NewReader(left+Opening+string(Append(nil, deal.KeyOf(x), x, deal.Value{Numbers: x}))),
			func(_ deal.Key, v deal.Value) { last = v })
		if err == nil && !slices.Equal(last.Numbers, x) || err != nil && !strings.Contains(left, heading) {
			t.Error(last, err)
		}
	})
}
