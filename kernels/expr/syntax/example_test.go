package syntax_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

func Example() {
	tree, _ := syntax.Parse("-u^2", syntax.Scope{Names: []string{"u"}}, syntax.Value)
	fmt.Println(tree.Op, tree.Args[0].Op)
	_, err := syntax.Parse("2 * lamda", syntax.Scope{Names: []string{"lambda"}}, syntax.Value)
	fmt.Println(err)
	// Output:
	// neg ^
	// unknown name "lamda"; did you mean "lambda"? (at character 5)
}
