package main

import "fmt"

// wider compares the wider equations with the model problem, and follows their cost as the grid grows.
func wider(b *bench) {
	const mostBytes, mostGrowth = 150, 1.5
	recirculating := []string{
		"grid.domain=[[-1,1],[-1,1]]", "equation.f=0", "equation.k=0.005", "boundary.all=0", "boundary.xmax=1",
		`equation.velocity=["2*y*(1 - x^2)", "-2*x*(1 - y^2)"]`,
	}
	for _, v := range []struct {
		variant
		most float64 // times the model problem; 0 for no target
	}{
		{variant{"a cylinder", []string{"grid.geometry=cylindrical"}}, 6},
		{variant{"k = 1 + u²", []string{"equation.k=1 + u^2"}}, 12},
		{variant{"a uniform flow, Péclet 1000", []string{"equation.velocity=[800, 600]"}}, 15},
		{variant{"a recirculating flow", recirculating}, 0},
	} {
		on := func(n int) command { return solve(append([]string{points(n, n)}, v.settings...)...) }
		m := b.converged(5, solve(points(1023, 1023)), on(1023), on(255), on(2047))
		name := v.name + " ÷ model, 1023²"
		if v.most > 0 {
			b.relative(name, m[1], m[0], v.most)
		} else {
			b.line(name, m[1].cost()/m[0].cost(), "", true,
				fmt.Sprintf("%.0f ns per unknown; %d cycles", m[1].cost(), m[1].Iterations))
		}
		b.relative("  2047² ÷ 255²", m[3], m[2], mostGrowth)
		b.atMost("  bytes per unknown, 2047²", m[3].bytes/m[3].unknowns(), mostBytes, "the whole process")
	}
}
