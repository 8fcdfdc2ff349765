// Package cli is what the commands launch and rank have in common: their flags,
// their logs and how they end.
package cli
