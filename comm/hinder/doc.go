// Package hinder makes a real link late, or its rank slow, for experiments.
//
// This package is no part of the API.
package hinder
