// Package quotient encloses the difference quotients of a formula that need not be Lipschitz,
// such as √u at 0, and finds out whether its domain is one interval.
//
// It goes by induction over the formula, in plain intervals that may be unbounded. For two points at
// which g(a) is defined, either a is the same at both, and so is g(a); or the quotient of g(a) is a
// quotient of g times one of a. If g is continuous on an interval that holds a's values, and differentiable
// inside it, then by the mean value theorem its quotients are among the values of g′ there.
package quotient
