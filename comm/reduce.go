package comm

// Collectives run on a tree with two roots, ranks 0 and 1, which swap their
// halves. Each takes 2·(size − 1) messages, and two ranks wait for just one.

const fanOut = 4

// parent returns the rank above, which for a root is the other root.
func parent(rank int) int {
	if rank < 2 {
		return 1 - rank
	}
	return (rank - 2) / fanOut
}

func children(rank, size int) (first, end int) {
	return 2 + fanOut*rank, min(2+fanOut*(rank+1), size)
}

func treeNeighbours(rank, size int) (ranks []int) {
	if size > 1 {
		ranks = append(ranks, parent(rank))
	}
	for child, end := children(rank, size); child < end; child++ {
		ranks = append(ranks, child)
	}
	return ranks
}

// A Combine folds another rank's values into sum. Its result must be bit-for-bit
// the same when the two are swapped.
type Combine func(sum, other []float64)

// Max keeps the larger of each value; NaN wins.
func Max(sum, other []float64) {
	for i, x := range other {
		sum[i] = max(sum[i], x)
	}
}

// Sum adds the values.
func Sum(sum, other []float64) {
	for i, x := range other {
		sum[i] += x
	}
}

// A Reduction combines values from all ranks and gives each the result, while
// the ranks go on with other work. It can be used again and again.
type Reduction struct {
	c          Comm
	tag        Tag
	combine    Combine
	sum, other []float64
	running    bool
	next       int // the child to hear from; past them all, the parent
}

// NewReduction returns a reduction of n values. All ranks must finish one
// Reduction before they start another.
func NewReduction(c Comm, n int, combine Combine) *Reduction {
	return &Reduction{c: c, tag: tagReduce, combine: combine, sum: make([]float64, n), other: make([]float64, n)}
}

// Start contributes this rank's values.
func (r *Reduction) Start(values []float64) {
	copy(r.sum, values)
	r.running = true
	r.next, _ = children(r.c.Rank(), r.c.Size())
}

// Poll does what it can without waiting, and returns the result once there is one.
func (r *Reduction) Poll() ([]float64, error) {
	c := r.c
	first, end := children(c.Rank(), c.Size())
	for ; r.next < end; r.next++ {
		if ok, err := r.take(r.next); !ok {
			return nil, err
		}
		r.combine(r.sum, r.other)
	}
	if c.Size() > 1 {
		if r.next == max(first, end) {
			r.next++
			if err := c.Send(parent(c.Rank()), r.tag, Bytes(r.sum)); err != nil {
				return nil, err
			}
		}
		if ok, err := r.take(parent(c.Rank())); !ok {
			return nil, err
		}
		if c.Rank() < 2 {
			r.combine(r.sum, r.other)
		} else {
			copy(r.sum, r.other)
		}
	}
	for child := first; child < end; child++ {
		if err := c.Send(child, r.tag, Bytes(r.sum)); err != nil {
			return nil, err
		}
	}
	r.running = false
	return r.sum, nil
}

func (r *Reduction) take(from int) (bool, error) {
	message, ok := r.c.Take(from, r.tag)
	if !ok {
		return false, nil
	}
	err := Decode(r.other, message)
	return err == nil, err
}

// Run replaces the values by those combined from all ranks.
func (r *Reduction) Run(values []float64) error {
	r.Start(values)
	for {
		result, err := r.Poll()
		if result != nil || err != nil {
			copy(values, result)
			return err
		}
		if err := r.c.Wait(Forever); err != nil {
			return err
		}
	}
}

// AllReduce replaces the values by those combined from all ranks.
func AllReduce(c Comm, values []float64, combine Combine) error {
	return NewReduction(c, len(values), combine).Run(values)
}

// Barrier returns once every rank has called it.
func Barrier(c Comm) error { return AllReduce(c, nil, Max) }

// Any reports whether the condition holds on some rank.
func Any(c Comm, condition bool) (bool, error) {
	values := []float64{Flag(condition)}
	err := AllReduce(c, values, Max)
	return values[0] > 0, err
}

// Flag turns a condition into a value that Max combines as "on some rank".
func Flag(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
