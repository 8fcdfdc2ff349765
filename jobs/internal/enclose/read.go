package enclose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/enclose/field"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/relax"
)

// The limits of a problem.
const (
	maxPoints   = 1 << 30 // along an axis
	maxUnknowns = 1 << 40
	maxFields   = 32
	// An axis has a length between these, so that 1/h² is a normal double.
	leastLength, mostLength = 1e-100, 1e100
)

// The keys that may say how many axes there are.
const pointsKey, domainKey = "grid.points", "grid.domain"

// A reader fills in a problem.
type reader struct {
	*spec.Reader
	problem *problem
	// axesKey is the key that says how many axes there are: grid.points, or without it grid.domain.
	axesKey string
}

func read(common *spec.Reader, top spec.Section) session.Task {
	r := reader{Reader: common, problem: &problem{job: common.Job}, axesKey: pointsKey}
	gridTable, equation, solver := top.Table("grid"), top.Table("equation"), top.Table("solver")
	r.Job.ProvedFor = r.Choice(solver.Get("prove"), result.ForGrid, result.ForEquation)
	var counts []spec.Entry
	var dim int
	if r.Job.ProvedFor != result.ForGrid && !gridTable.Has("points") && gridTable.Has("domain") {
		r.axesKey = domainKey
		dim = r.countAxes(gridTable.Get("domain"))
	} else {
		counts = r.List(r.needPoints(gridTable), 1, len(axisNames), "one, two or three numbers, such as [30, 30]")
		dim = len(counts)
	}
	r.defineVariables(dim)
	r.ReadParameters(top)

	p := &grid.Problem{Axes: make([]grid.Axis, dim)}
	points := r.readPoints(gridTable.Get("points"), counts)
	if r.axesKey == domainKey {
		points = pointsForPictures(dim)
	}
	for axis, n := range points {
		p.Axes[axis].Points = n
	}
	r.readDomain(gridTable.Get("domain"), p.Axes)
	r.readGeometry(gridTable, p)
	fields := r.readFields(top.Get("fields"), points, p)
	p.Inside = r.Parse(gridTable.Get("inside"), spec.PlaceName, syntax.Condition)
	r.readEquation(equation, p)
	r.readBoundary(top.Table("boundary"), gridTable.Has("inside"), p)
	var task session.Task
	if r.Job.ProvedFor == result.ForEquation {
		task = r.readEquationSolver(solver)
	} else {
		task = r.readGridSolver(solver, p, fields)
	}
	r.ReadGoal(solver)
	p.Ranged = r.Ranged() // a range in an integrand is none of the system's
	r.readOutput(top.Table("output"), points, p.Axes)
	r.problem.ranged = r.Ranged()
	if r.Faultless() {
		r.problem.system = grid.Discretise(p)
	}
	return task
}

func (r reader) needPoints(gridTable spec.Section) spec.Entry {
	if r.Job.ProvedFor == result.ForEquation && !gridTable.Has("points") {
		gridTable.FailAt("domain", "is missing, and so is grid.points; add a line such as domain = [[0, 1], [0, 1]]")
		return spec.Entry{}
	}
	return gridTable.Need("points", "points = [30, 30]")
}

// axisItem returns what axesKey has for each axis.
func (r reader) axisItem() string {
	if r.axesKey == domainKey {
		return "pair"
	}
	return "number"
}

// defineVariables names u and the coordinates. After a fault in grid.points, dim is 0 and all are allowed.
func (r reader) defineVariables(dim int) {
	r.Predefine(spec.Name{Text: "u", Value: expr.Variable(grid.U), Kind: spec.UnknownName})
	for axis, text := range axisNames {
		kind := spec.PlaceName
		if dim > 0 && axis >= dim {
			kind = spec.AbsentName
		}
		r.Predefine(spec.Name{Text: text, Value: expr.Variable(grid.X + expr.Var(axis)), Kind: kind})
	}
}

func (r reader) readEquation(s spec.Section, p *grid.Problem) {
	p.F = r.Formula(s.Need("f", `f = "u + u^2"`), spec.PlaceName|spec.RangeName|spec.UnknownName)
	p.K = expr.Int(1)
	if k := s.Get("k"); k.Present() {
		p.K = r.Formula(k, spec.PlaceName|spec.UnknownName)
		if p.K != nil && p.K.IsConst() && !(p.K.Value.Lo > 0) {
			r.Fail(k, "%.60s is not proved positive, and k must be", k.Inline())
		}
	}
	p.Velocity = r.readVelocity(s.Get("velocity"), len(p.Axes))
}

// readVelocity returns a formula for each axis, or nil.
func (r reader) readVelocity(e spec.Entry, dim int) (velocity []*expr.Node) {
	if !e.Present() || dim == 0 {
		return nil
	}
	components := []spec.Entry{e} // one axis needs no brackets
	if dim > 1 || e.Kind == tomldoc.Array {
		example := strings.Join([]string{`"1 - x^2"`, "0", "0"}[:dim], ", ")
		components = r.List(e, dim, dim, "a formula for each axis, such as ["+example+"]")
	}
	for _, component := range components {
		velocity = append(velocity, r.Formula(component, spec.PlaceName))
	}
	return velocity
}

// geometries are the words for a grid.Geometry, in the order of its constants.
var geometries = []string{"cartesian", "cylindrical", "spherical"}

func (r reader) readGeometry(s spec.Section, p *grid.Problem) {
	e := s.Get("geometry")
	p.Geometry = grid.Geometry(max(slices.Index(geometries, r.Choice(e, geometries...)), 0))
	switch {
	case p.Geometry == grid.Cartesian || len(p.Axes) == 0:
	case p.Geometry == grid.Spherical && len(p.Axes) > 1:
		r.Fail(e, `"spherical" has one axis, the radius; give %s one %s, or choose "cylindrical"`, r.axesKey, r.axisItem())
	case len(p.Axes) > 2:
		r.Fail(e, `"cylindrical" has the radius x and the axis y, and no angle; give %s one or two %ss`,
			r.axesKey, r.axisItem())
	case !p.Axes[0].From.Is(0) && !(p.Axes[0].From.Value.Lo > 0):
		r.Fail(s.Get("domain"), "x is a radius, so it must start at 0 or above")
	}
}

// readPoints returns the interior points along each axis, or nil.
func (r reader) readPoints(e spec.Entry, counts []spec.Entry) (points []int) {
	all := 1.0
	for _, count := range counts {
		if n, ok := r.Whole(count, 1, maxPoints); ok {
			points = append(points, n)
			all *= float64(n)
		}
	}
	if all > maxUnknowns {
		r.Fail(e, "makes %.3g unknowns, and the limit is %.3g; use fewer points", all, float64(maxUnknowns))
		return nil
	}
	if len(points) < len(counts) {
		return nil
	}
	return points
}

// isBarePair reports whether grid.domain is the two ends of one axis, without outer brackets.
func isBarePair(domain spec.Entry) bool {
	return len(domain.Items) == 2 && domain.Items[0].Kind != tomldoc.Array
}

func (r reader) readDomain(e spec.Entry, axes []grid.Axis) {
	for axis := range axes {
		axes[axis].From, axes[axis].To = expr.Int(0), expr.Int(1)
	}
	if !e.Present() || len(axes) == 0 {
		return
	}
	pairs := []spec.Entry{e} // one axis needs no outer brackets
	if len(axes) > 1 || !isBarePair(e) {
		pairs = r.List(e, len(axes), len(axes), fmt.Sprintf("a pair such as [0, 1] for each of the %d axes", len(axes)))
	}
	for axis, pair := range pairs {
		from, to := r.Ends(pair, spec.ConstantName, "the two ends of an axis, such as [0, 1]")
		if from == nil {
			continue
		}
		if length := expr.Sub(to, from).Value; !(length.Lo > leastLength && length.Hi < mostLength) {
			r.Fail(pair, "an axis must be between 1e-100 and 1e100 long, and %.60s is not", pair.Inline())
		}
		axes[axis].From, axes[axis].To = from, to
	}
}

func (r reader) readFields(e spec.Entry, points []int, p *grid.Problem) map[string]*field.Field {
	fields := map[string]*field.Field{}
	for i, f := range r.Table(e).Children() {
		r.Define(f, expr.Variable(grid.FieldVar(i)), spec.PlaceName)
		if r.Job.ProvedFor == result.ForEquation {
			r.Fail(f, `has values only at grid points, and prove = "equation" needs them everywhere; `+
				"write it as a formula, or %s", gridAdvice(r.axesKey == pointsKey))
			continue
		}
		switch path := r.DataPath(f, "field-"+f.Key, `"k.npy" or "k.csv"`); {
		case i >= maxFields:
			r.Fail(f, "a job may have at most %d fields", maxFields)
		case points != nil && path != "":
			opened, err := field.Open(path, points)
			if err != nil {
				r.Fail(f, "%v", err)
				continue
			}
			r.Job.WarnOf(f.Text, opened.Warnings)
			fields[f.Key] = opened
			p.Fields = append(p.Fields, opened.At)
		}
	}
	return fields
}

// operators are the words for a relax.Operator, in the order of its constants.
var operators = []string{"newton", "krawczyk-like", "krawczyk"}

func (r reader) readGridSolver(s spec.Section, p *grid.Problem, fields map[string]*field.Field) *gridTask {
	t := &gridTask{problem: r.problem, fields: fields}
	settings := &t.settings
	r.Job.Mode = r.Choice(s.Get("mode"), spec.Barrier, spec.BarrierFree)
	t.method = r.readMethod(s.Get("method"))
	if p.K != nil && p.K.Has(grid.U) && t.method.NeedsLinearWeights {
		r.Fail(s.Get("method"), `%s cannot take a k that depends on u; choose "multigrid" or "red-black"`, t.method.Name)
	}
	r.Job.Method = t.method.Name
	settings.Method = t.method.Name
	settings.Relax = &relax.Options{
		Operator:    relax.Operator(slices.Index(operators, r.Choice(s.Get("operator"), operators...))),
		Slopes:      r.Choice(s.Get("jacobian"), "derivative", "slope") == "slope",
		BarrierFree: r.Job.Mode == spec.BarrierFree,
	}
	if start := s.Get("start"); isFromMultigrid(start) {
		settings.FromMultigrid = true
	} else {
		settings.Start[0], settings.Start[1] = r.Ends(start, spec.PlaceName, `a box such as [0, 1], or "multigrid"`)
	}
	return t
}

func isFromMultigrid(start spec.Entry) bool {
	return start.Present() && start.Kind == tomldoc.String && spec.Plain(start.Text) == "multigrid"
}

// readMethod returns the one that is named, or else the first that the mode allows.
func (r reader) readMethod(e spec.Entry) kernel.Method {
	methods := kernel.Methods()
	var names, allowed []string
	for _, m := range methods {
		names = append(names, m.Name)
		if m.Relaxes || r.Job.Mode != spec.BarrierFree {
			allowed = append(allowed, m.Name)
		}
	}
	name := allowed[0]
	if e.Present() {
		name = cmp.Or(r.Choice(e, names...), name)
	}
	last := len(allowed) - 1
	if !slices.Contains(allowed, name) {
		r.Fail(e, `%s needs barriers; choose mode = "barrier", or %s or %s`,
			name, strings.Join(allowed[:last], ", "), allowed[last])
	}
	return methods[slices.Index(names, name)]
}
