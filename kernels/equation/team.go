package equation

import (
	"encoding/json"
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/pde/adapt"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
)

// A team is one rank's part in testing what rank 0 guesses. On rank 0 it is the search's adapt.Judge.
type team struct {
	comm    comm.Comm
	request *Request
	prover  *signs.Prover

	best  *signs.Proof
	width float64 // of the best
	saved *slab   // its bounds at the rank's points, if they were needed for that
}

// An order tells the other ranks what rank 0 does next.
type order struct {
	Step   step
	Ending adapt.Ending
}

type step int

const (
	measure step = iota
	prove
	finish
)

func newTeam(c comm.Comm, r *Request, l *patch.Layout) *team {
	return &team{comm: c, request: r, prover: signs.NewProver(c, l), width: math.Inf(1)}
}

// broadcast gives all ranks the order of rank 0.
func (t *team) broadcast(o *order) error {
	message, err := json.Marshal(o)
	if err != nil {
		return err
	}
	message, err = comm.Broadcast(t.comm, 0, message)
	if err != nil {
		return err
	}
	return json.Unmarshal(message, o)
}

func (t *team) lead(task adapt.Task) (adapt.Ending, error) {
	ending, err := adapt.Search(task, t)
	if err != nil {
		return ending, err
	}
	return ending, t.broadcast(&order{finish, ending})
}

func (t *team) follow() (adapt.Ending, error) {
	for {
		var o order
		err := t.broadcast(&o)
		switch {
		case err != nil, o.Step == finish:
			return o.Ending, err
		case o.Step == measure:
			_, err = t.prover.Measure(nil)
		default:
			_, _, err = t.prove(nil)
		}
		if err != nil {
			return adapt.Ending{}, err
		}
	}
}

// Measure implements adapt.Judge.
func (t *team) Measure(c *Certificate) (signs.Shortfall, error) {
	if err := t.broadcast(&order{Step: measure}); err != nil {
		return nil, err
	}
	return t.prover.Measure(c)
}

// Prove implements adapt.Judge.
func (t *team) Prove(c *Certificate) (float64, signs.Failure, error) {
	if err := t.broadcast(&order{Step: prove}); err != nil {
		return math.Inf(1), signs.Failure{}, err
	}
	return t.prove(c)
}

func (t *team) prove(c *Certificate) (float64, signs.Failure, error) {
	proof, failure, err := t.prover.Prove(c)
	if proof == nil {
		return math.Inf(1), failure, err
	}
	widest := []float64{0}
	for _, point := range t.request.points() {
		widest[0] = max(widest[0], valueAt(proof, point).Width())
	}
	var saved *slab
	if t.request.CoversGrid {
		saved = newSlab(t.comm, t.request.System, proof)
		widest[0] = max(widest[0], saved.width())
	}
	if err := comm.AllReduce(t.comm, widest, comm.Max); err != nil {
		return math.Inf(1), failure, err
	}
	if widest[0] < t.width {
		t.best, t.width, t.saved = proof, widest[0], saved
	}
	return widest[0], failure, nil
}
