// Package quantity bounds what people report of a solution that package signs has proved: its values at points,
// its extremes, integrals and fluxes.
package quantity
