package spell_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/spell"
)

func ExampleAdvice() {
	known := []string{"lambda", "tolerance"}
	fmt.Println(spell.Advice("lamda", known))
	fmt.Println(spell.Advice("tol", known))
	fmt.Println(spell.Advice("q", known))
	// Output:
	// did you mean "lambda"?
	// did you mean "tolerance"?
	// choose from lambda, tolerance
}
