package reason

// Why nothing is proved.
const (
	NoGuess = "Newton's method found no solution. There may be none, as past the turning point of an ignition " +
		"problem; check the signs (a source of heat is a negative f, and a loss a negative flux), " +
		"or try a weaker source, or a solver.start around the solution that you expect"
	LinearUnstable = "the system is linear, and unstable or too nearly singular for doubles (its matrix is not proved an " +
		"M-matrix); check that f does not fall with u nor a flux rise, and give a value to the side where a flow enters"
	Unstable = "the solution that was found is unstable or too close to it (its Jacobian is not proved an M-matrix), " +
		"and only stable ones can be enclosed; if there is a stable one, give a solver.start around it"
	Halted      = "the guess was still too rough for a proof"
	PureNeumann = "the problem has no unique solution: with a flux on every side and an f that does not depend on u, " +
		"any constant can be added to a solution, if there is one; give one side a value or a transfer"
)

// IllConditioned is why nothing is proved although f never falls near the guess.
const IllConditioned = "the system is too nearly singular for doubles: a guess may be far off and still fit its " +
	"equations; give a side a value, above all where a flow enters, or make the terms that fix u less weak"

// SourceUndefined is why multigrid proves nothing.
func SourceUndefined(place string) string {
	return "f, or a side's flux, is not proved defined for all u around the guess at " + place + ". There may be no " +
		"solution; if there is, guard the formula with abs or max, or shift u so that the edge of f's domain is at 0"
}

// SourceJumps is another reason.
func SourceJumps(place string) string {
	return "f has a jump in u, or is not proved to have none, right at the solution at " + place +
		"; there the system may have no solution, so replace the jump by a steep rise, such as u/(1e-9 + u)"
}

// SourceFallsSteeply is another reason.
func SourceFallsSteeply(place string) string {
	return "f may fall infinitely steeply with u at the solution at " + place +
		", which is then not stable; smooth f there, or give a solver.start around another solution"
}

// BadConductivity is another reason.
func BadConductivity(place string) string {
	return "k is not proved positive and Lipschitz in u around the solution at " + place +
		"; make it so for all values that u may take, as by max(k, 1e-9) or by a ramp in place of a jump"
}

// SteepConductivity is another reason.
func SteepConductivity(place string) string {
	return "k changes too much from one point to the next at " + place +
		"; use more grid.points, or narrower ranges if there are any"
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
