// Package expr holds formulas: it parses them, differentiates them and encloses
// their values.
//
// A formula is a graph of immutable nodes. Parts that are constant are folded
// as they are built, exactly while they are rational. Nothing is simplified in
// a way that would hide where a formula is undefined: 0*log(u) keeps its
// logarithm. Every transformation here is an identity over the real numbers.
//
// This package is no part of the API.
package expr
