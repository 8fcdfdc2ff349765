package partition_test

import (
	"fmt"
	"testing"

	"github.com/pincer/pincer/partition"
)

func ExampleRange_Share() {
	rows := partition.Range{Lo: 1, Hi: 31}
	for rank := range 4 {
		fmt.Print(rows.Share(rank, 4))
	}
	// Output: {1 9}{9 17}{17 24}{24 31}
}

func TestSharesTileTheRangeEvenly(t *testing.T) {
	for n := range 40 {
		for size := 1; size < 50; size++ {
			whole, next := partition.Range{Lo: 3, Hi: 3 + n}, 3
			for rank := range size {
				part := whole.Share(rank, size)
				if part.Lo != next || part.Len() < n/size || part.Len() > (n+size-1)/size {
					t.Fatalf("rank %d of %d got %v of %v", rank, size, part, whole)
				}
				next = part.Hi
			}
			if next != whole.Hi {
				t.Fatalf("%d ranks reach %d of %v", size, next, whole)
			}
		}
	}
}
