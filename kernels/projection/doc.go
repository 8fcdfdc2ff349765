// Package projection solves linear systems by Sloboda's projection method. It
// only makes guesses; package linear has them proved. It is no part of the API.
//
// The method starts from x = 0 and the unit vectors v_k. For each row a it picks
// a vector v with the pivot c = a·v, retires it, and moves x and the other
// vectors along it:
//
//	x   ← x   + v·(b − a·x)/c
//	v_k ← v_k − v·(a·v_k)/c
//
// So x satisfies the rows so far, and the live vectors are orthogonal to them. Apart
// from its own 1, a live vector has entries only where the retired ones had
// theirs: n²/4 numbers at most. With −b as one more entry of the row, x is a
// vector like the others, which is never picked.
//
// dense.go takes 96 rows at a time, with the vectors distributed over the ranks; it picks
// their pivots in panel.go and tournament.go. band.go takes one row at a time, and keeps
// only what later rows touch.
package projection
