package adapt

import (
	"fmt"
	"math"
)

const (
	mostMeshes = 40
	// The search ends after so many meshes in a row that have not brought the width down by leastGain.
	mostSetbacks, leastGain = 4, 0.7
	// One with less than this part of the budget may not resolve the problem yet, and costs little, so it is no setback.
	smallMesh = 0.01
	// Below this part of the solution's size, fewer setbacks show that rounding errors set the width.
	roundingLevel, setbacksByRounding = 2e-11, 2
	// So many of the best attempts are kept, in case the very best gives no proof.
	mostCandidates = 3
)

// progress is how a search has fared.
type progress struct {
	meshes     int
	setbacks   int
	stagnant   int        // how many meshes have had an estimate, but no clear gain
	failures   int        // on how many in a row Newton's method has failed
	refusals   int        // how many attempts were tested and gave no proof
	limited    bool       // the budget has kept the last mesh coarser than was wanted
	hurried    bool       // it was the time limit that did, so the mesh shows nothing of what finer ones would gain
	candidates []*attempt // with ever smaller estimates
}

// best returns the attempt with the least estimate that has not failed, or nil.
func (s *search) best() *attempt {
	if len(s.candidates) == 0 {
		return nil
	}
	return s.candidates[len(s.candidates)-1]
}

func (s *search) isNearRounding() bool {
	best := s.best()
	return best != nil && best.width <= roundingLevel*best.size
}

// record counts an attempt as a gain or a setback.
func (s *search) record(a *attempt) {
	least := math.Inf(1)
	if best := s.best(); best != nil {
		least = best.width
	}
	usable := a.solved && a.undefined == nil && (!a.tested || a == s.proved)
	if a.tested && math.IsInf(a.proved, 1) {
		s.refusals++
	}
	s.failures++
	if a.solved {
		s.failures = 0
	}
	if usable && a.width >= leastGain*least {
		s.stagnant++
	}
	switch {
	case usable && a.width < leastGain*least:
		s.setbacks = 0
	case s.hurried:
	case float64(a.scheme.Mesh.Len()) > smallMesh*float64(s.budget) || s.isNearRounding():
		s.setbacks++
	}
	if usable && a.width < least {
		s.candidates = append(s.candidates, a)
		if len(s.candidates) > mostCandidates {
			s.candidates[0], s.candidates = nil, s.candidates[1:]
		}
	}
}

// stall returns why no other mesh is worth trying, or "".
func (s *search) stall() string {
	switch {
	case s.hurried:
		return ""
	case s.isNearRounding() && (s.setbacks >= setbacksByRounding || s.limited && s.setbacks > 0):
		return fromRounding
	case s.limited && s.setbacks > 0:
		return fmt.Sprintf(overBudget, s.budget)
	case s.setbacks >= mostSetbacks || s.meshes >= mostMeshes:
		return noGain
	}
	return ""
}
