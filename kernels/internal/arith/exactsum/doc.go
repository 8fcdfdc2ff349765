// Package exactsum adds doubles exactly, so that a sum is the same however its
// terms are dealt to the ranks.
package exactsum
