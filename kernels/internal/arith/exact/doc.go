// Package exact is a second arithmetic, for checking results. It rests on
// math/big alone, and shares nothing with the kernels but the syntax of formulas.
//
// A number stays rational while it can. After that it is an interval whose ends
// have Precision bits and are rounded outward. A nil *Number is undefined: some
// operation was not proved to be defined on all of its arguments.
package exact
