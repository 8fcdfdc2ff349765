// Package tape compiles formulas into straight runs of vector kernels.
//
// Results follow the rules of package vector: a lane is undefined unless the
// formula is proved to be defined on that lane's whole box.
package tape
