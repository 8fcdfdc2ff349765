package vcycle

// The cycle is V(1, postSweeps).
const postSweeps = 2

// The factors of over-relaxation for the sweeps after the coarse correction, in two and
// three dimensions.
const (
	omega2D = 1.15
	omega3D = 1.25
)

// vCycle solves J·e = r roughly, from e = 0:
//
//	smooth e;  r′ = restrict(r − J·e);  solve J′·e′ = r′;  e += prolong(e′);  smooth e.
func (l *level) vCycle() error {
	if err := l.exchange(l.fetch, l.r); err != nil {
		return err
	}
	if l.direct != nil {
		l.direct.solve(l)
		return l.distribute()
	}
	return l.twoGrid(fromZero)
}

// repeatCycle is vCycle from the e that there is. Only a constant level can do that.
func (l *level) repeatCycle() error {
	if l.spread == nil { // otherwise one rank has all of e
		if err := l.exchange(l.fetchGuess, l.e); err != nil {
			return err
		}
	}
	return l.twoGrid(overRelax)
}

func (l *level) twoGrid(firstSweep stage) error {
	l.smoothAndRestrict(firstSweep)
	if err := l.next.vCycle(); err != nil {
		return err
	}
	l.prolongAndSmooth()
	return l.distribute()
}

// distribute hands out the solution of a level that rank 0 has solved alone.
func (l *level) distribute() error {
	if l.spread == nil {
		return nil
	}
	return l.exchange(l.spread, l.e)
}

// smoothAndRestrict gives the same result as
//
//	sweep all red points; sweep all black points; restrict the residual
//
// in one pass over memory: each of the three follows the one before by a layer.
// The black points have just solved their equations, so only the red ones have a residual.
func (l *level) smoothAndRestrict(firstSweep stage) {
	reds, blacks := l.within(l.solved, 2*postSweeps+1), l.within(l.solved, 2*postSweeps)
	restricted := l.within(l.restricted, 1)
	for k := reds.Lo; k < reds.Hi+2; k++ {
		if reds.Has(k) {
			l.sweep(firstSweep, red, k)
		}
		if blacks.Has(k - 1) {
			l.sweep(gaussSeidel, black, k-1)
		}
		if restricted.Has(k - 2) {
			l.sweep(residual, red, k-2)
			l.restrict(l.next.r, l.residual, k-2)
		}
	}
}

// prolongAndSmooth is, in one pass again,
//
//	add the coarse correction; postSweeps times: sweep all red points, then all black ones.
func (l *level) prolongAndSmooth() {
	corrected := l.within(l.solved, 2*postSweeps)
	for k := corrected.Lo; k < corrected.Hi+2*postSweeps; k++ {
		if corrected.Has(k) {
			l.prolong(k)
		}
		for lag := 1; lag <= 2*postSweeps; lag++ {
			if l.within(l.solved, 2*postSweeps-lag).Has(k - lag) {
				l.sweep(overRelax, (lag-1)%2, k-lag)
			}
		}
	}
}
