// Package deal distributes the evaluations of a function over the ranks.
//
// Rank 0 runs a method, as searches that each ask for values. Whichever rank is
// free takes the next point. A search sees only its own values, in its own order,
// so the result does not depend on the ranks. For the same reason a run can be
// repeated from values that are known, without computing any twice.
//
// This package is no part of the API.
package deal
