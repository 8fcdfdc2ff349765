package contraction

// Widen is for the test of rounding, which runs the whole solver and so stands outside this package.
var Widen = widen
