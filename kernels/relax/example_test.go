package relax_test

import (
	"fmt"
	"log"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/model"
)

func ExampleSolver_Run() {
	solver, err := relax.New(locallink.Alone(), model.System("u + u^2", "1", 30, 30), relax.Options{Method: relax.RedBlack})
	if err == nil {
		err = solver.Start(model.Box("0", "1"))
	}
	if err != nil {
		log.Fatal(err)
	}
	o, err := solver.Run(&until.Goal{Tolerance: 1e-6}, nil, 0)
	fmt.Println(o.Iterations, err)
	// Output: 1226 <nil>
}
