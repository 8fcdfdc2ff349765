package pincer_test

import (
	"context"
	"fmt"
	"log"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/jobs/pincer"
)

func ExampleEnclose() {
	e, err := pincer.Enclose(context.Background(), []int{30, 30}, "u + u^2", "1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.At(15, 15).Text(12), e.Unique)
	// Output: [0.873445468035, 0.873445468036] true
}

// No grid is needed: the bounds hold the solution of Δu = u + u² itself.
func ExampleProveEquation() {
	e, err := pincer.Enclose(context.Background(), nil, "u + u^2", "1", pincer.ProveEquation(),
		pincer.Set("grid.domain=[[0, 1], [0, 1]]", "solver.tolerance=1e-6"), pincer.ValueAt(0.5, 0.5))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.ProvedFor, e.Values[0].Text(5), e.Points, len(e.Cells))
	// Output: equation [0.87311, 0.87312] [99 99] 2
}

func ExampleSet() {
	e, err := pincer.Enclose(context.Background(), []int{30, 30},
		"rate * (u + u^2)", "1", pincer.Set("parameters.rate=[0.9, 1.1]"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.At(15, 15).Text(4))
	// Output: [0.8626, 0.8846]
}

// A ball with a uniform source has u = 1 − x², which the scheme gives exactly. Its volume is 4π/3, and 8π flows out.
func ExampleGeometry() {
	e, err := pincer.Enclose(context.Background(), []int{9}, "-6", "0",
		pincer.Geometry("spherical"), pincer.ValueAt(0.25), pincer.ValueAt(0.5), pincer.Integral("volume", "1"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f %.6f\n", e.Values[0].Mid(), e.Values[1].Mid())
	fmt.Println(e.Integrals["volume"].Text(8), e.Fluxes["xmax"].Text(8), e.MaximumAt)
	// Output:
	// 0.935000 0.750000
	// [4.1887902, 4.1887903] [-25.132742, -25.132741] [0]
}

// The solution of u″ = 2u′ from 0 to 1 is (e²ˣ − 1)/(e² − 1), which is 1/(e + 1) in the middle.
func ExampleVelocity() {
	e, err := pincer.Enclose(context.Background(), []int{9}, "0", "x", pincer.Velocity("2"), pincer.ValueAt(0.5))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Values[0].Text(10))
	// Output: [0.2689414213, 0.2689414214]
}

func rosenbrock(x []float64) float64 {
	return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0])
}

func ExampleMinimize() {
	m, err := pincer.Minimize(context.Background(), rosenbrock, []float64{-1.2, 1}, pincer.Ranks(2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", m.X)
	// Output: [1.0000 1.0000]
}

func ExampleSubjectTo() {
	disc := func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] - 1 }
	m, err := pincer.Minimize(context.Background(), rosenbrock, []float64{0, 0}, pincer.SubjectTo(disc, "<="))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", m.X)
	// Output: [0.7864 0.6177]
}

func ExampleSolve() {
	a, b := mat.NewDense(2, 2, []float64{2, 1, 1, 2}), mat.NewVecDense(2, []float64{1, 0})
	s, err := pincer.Solve(context.Background(), a, b)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Lower.At(0, 0), s.Upper.At(0, 0))
	// Output: 0.6666666666666666 0.6666666666666667
}

func ExampleProject() {
	p, err := pincer.Project(context.Background(), mat.NewDense(2, 2, []float64{2, 1, 4, 5}), false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.U.RawMatrix().Data, p.Pivots)
	// Output: [1 -0.5 0 1] [2 3]
}

func ExampleSymmetricInverse() {
	inverse, err := pincer.SymmetricInverse(context.Background(), mat.NewSymDense(2, []float64{2, 1, 1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(inverse.At(0, 0), inverse.At(0, 1), inverse.At(1, 1))
	// Output: 1 -1 2
}

// Each rank is usually a process of its own, which passes FromScheduler for its rank and
// size. Here NATS_URL names the server.
func ExampleJoin() {
	program := func(rank int) {
		world, err := pincer.Join("", "run 7", rank, 3)
		if err != nil {
			log.Fatal(err)
		}
		e, err := pincer.Enclose(context.Background(), []int{63, 63}, "-6*exp(u)", "0", pincer.On(world))
		if err != nil {
			log.Fatal(err)
		}
		if world.Rank() == 0 {
			fmt.Println(e.Maximum.Text(8), "on", world.Size(), "ranks")
		}
	}
	var ranks sync.WaitGroup
	for rank := range 3 {
		ranks.Go(func() { program(rank) })
	}
	ranks.Wait()
	// Output: [0.797069, 0.79706901] on 3 ranks
}
