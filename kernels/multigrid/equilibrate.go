package multigrid

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// An equilibrator divides each row of a Jacobian by its diagonal, less any negative reaction. All rows
// then fit single precision, and each residual is an error in u, however much k or source′ vary.
type equilibrator struct {
	faces              int
	couplings          slab.Around
	reaction, inverses []float64
}

func newEquilibrator(dim int) equilibrator {
	chunk := func() []float64 { return vector.Make[float64](layout.ChunkSize) }
	e := equilibrator{faces: 2 * dim, reaction: chunk(), inverses: chunk()}
	for face := range e.faces {
		e.couplings[face] = vector.Thin(chunk())
	}
	return e
}

func (e *equilibrator) sum(dst []float64, couplings *slab.Around) {
	clear(dst)
	for _, coupling := range couplings[:e.faces] {
		for lane, w := range coupling.Hi()[:len(dst)] {
			dst[lane] += w
		}
	}
}

// invert returns the factors for the rows of a chunk.
func (e *equilibrator) invert(couplings *slab.Around, reaction []float64) []float64 {
	inverses := e.inverses[:len(reaction)]
	e.sum(inverses, couplings)
	for lane, c := range reaction {
		inverses[lane] = min(1/(inverses[lane]+max(c, 0)), math.MaxFloat64)
	}
	return inverses
}

// apply returns the rows of a chunk times their factors, and those.
func (e *equilibrator) apply(couplings *slab.Around, reaction []float64) (_ *slab.Around, _, inverses []float64) {
	inverses = e.invert(couplings, reaction)
	scale := func(dst, from []float64) {
		for lane, inverse := range inverses {
			dst[lane] = from[lane] * inverse
		}
	}
	for face := range e.faces {
		scale(e.couplings[face].Hi(), couplings[face].Hi())
	}
	scale(e.reaction, reaction)
	return &e.couplings, e.reaction[:len(reaction)], inverses
}

// equilibratedProfile solves D⁻¹·J·v = floor + D⁻¹·|F|/‖D⁻¹·F‖ on a region, for the diagonal D and the residual
// F of some iterate. Without one, the right side is constant. It also returns ‖D⁻¹·F‖, which is about the δ
// that the proof will need. The profile is nil if J is undefined or plainly no M-matrix.
func (s *solver) equilibratedProfile(region certify.Region, fit *iterate) (*certify.Profile, float64, error) {
	// The floor adds about N² times itself to v, and the largest residual about 1.
	const leastFloor, mostFloor, addedToV = 1e-8, 0x1p-8, 16
	floor := min(max(addedToV/math.Pow(float64(s.longestAxis()), 2), leastFloor), mostFloor)
	w, scaled, size := emptyWorkspace(s.prover), newEquilibrator(s.system.Dim), s.slab.Len()
	wanted, largest := vector.Make[float64](size), 0.0
	found, definite, err := s.loadGeneral(w, func(first, n int) (*slab.Around, []float64) {
		if fit != nil {
			s.storeNeeds(wanted[first:first+n], fit, first)
		}
		j := s.prover.Linearise(region, first, n)
		couplings, reaction, inverses := scaled.apply(j.Couplings, j.Reaction[:n])
		for lane, unknown := range s.slab.UnknownMask[first : first+n] {
			wanted[first+lane] *= inverses[lane]
			if unknown != 0 {
				raise(&largest, wanted[first+lane])
			}
		}
		return couplings, reaction
	})
	if err != nil || found.undefined || !definite {
		return nil, 0, err
	}
	if largest, err = maxOverRanks(s.c, largest); err != nil {
		return nil, 0, err
	}
	for at := range wanted {
		wanted[at] = floor + wanted[at]/max(largest, math.SmallestNonzeroFloat64)
	}

	// Iterative refinement, until each row is right to within a part of what it should be.
	const patience, reduction = 2, 1e-4
	v, step, missing := vector.Make[float64](size), vector.Make[float64](size), vector.Make[float64](size)
	for best, stagnant := math.Inf(1), 0; ; {
		profile, err := s.prover.NewProfile(v)
		if err != nil {
			return nil, 0, err
		}
		worst := 0.0
		for first, n := range s.slab.Chunks() {
			image, j := s.image(region, profile, v, first, n)
			for lane, inverse := range scaled.invert(j.Couplings, j.Reaction[:n]) {
				at := first + lane
				missing[at] = wanted[at] - image.Lo()[lane]*inverse
				if s.slab.UnknownMask[at] != 0 {
					raise(&worst, math.Abs(missing[at])/wanted[at])
				}
			}
		}
		worst, err = maxOverRanks(s.c, worst)
		stagnant++
		if worst < best/2 {
			best, stagnant = worst, 0
		}
		if worst <= profileTolerance || err != nil || stagnant > patience {
			return profile, largest, err
		}
		if err := s.solveEquilibrated(w, missing, step, reduction); err != nil {
			return nil, 0, err
		}
		for at := range v {
			v[at] += step[at]
		}
	}
}

// storeNeeds stores, for a chunk, the size of the residual that a proof around an iterate must make up for.
func (s *solver) storeNeeds(dst []float64, u *iterate, first int) {
	r := s.prover.Residual(&u.Guess, first, len(dst))
	for lane := range dst {
		dst[lane] = r.At(lane).Mag()
		if u.end != middle {
			dst[lane] = math.Abs(u.end.ofResidual(r.At(lane)))
		}
	}
}
