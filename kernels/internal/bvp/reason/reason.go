package reason

// Why nothing is proved.
const (
	NoGuess = "Newton's method found no solution. There may be none, as past the turning point of an ignition " +
		"problem; try a weaker source, or a solver.start around the solution that you expect"
	Unstable = "the solution that was found is unstable or too close to it (its Jacobian is not proved an M-matrix), " +
		"and only stable ones can be enclosed; if there is a stable one, give a solver.start around it"
	Halted      = "the guess was still too rough for a proof"
	PureNeumann = "the problem has no unique solution: with a flux on every side and an f that does not depend on u, " +
		"any constant can be added to a solution, if there is one; give one side a value or a transfer"
)

// NotLipschitzAtSolution is why multigrid proves nothing.
func NotLipschitzAtSolution(place string) string {
	return "f is not proved to be defined and Lipschitz in u around the solution at " + place +
		`; try method = "red-black" with a solver.start, or smooth f there`
}

// NotLipschitzOnBox is why relaxation proves less than existence and uniqueness.
func NotLipschitzOnBox(place string) string {
	return "f is not proved to be defined and Lipschitz in u on the box at " + place
}

// OutsideStart is why a solution that multigrid has enclosed does not count.
func OutsideStart(place string) string {
	return "the solution that was found is not proved to lie in solver.start at " + place + "; widen that, or leave it out"
}

// NoStartBox is why relaxation cannot begin, given why multigrid found none.
func NoStartBox(why string) string {
	return "no start box was found, so give one as solver.start = [lower, upper]. In the search for one, " + why
}

// NoValueFits is how relaxation proves that the start box holds no solution.
func NoValueFits(place string) string { return "no value in it fits the equation at " + place }

// OnlySolutionOutside is how multigrid proves that.
func OnlySolutionOutside(place string) string {
	return "the only solution near it lies outside it at " + place
}

// NoUnknowns is the fault of a shape that leaves nothing to solve for.
const NoUnknowns = "holds at no point that could be an unknown; change it or refine the grid"
