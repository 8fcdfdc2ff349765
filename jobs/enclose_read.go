package jobs

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/jobs/internal/field"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/relax"
)

var encloseKeys = map[string][]string{
	"grid":       {"points", "domain", "inside"},
	"equation":   {"f", "k"},
	"boundary":   {"all", "xmin", "xmax", "ymin", "ymax", "zmin", "zmax"},
	"solver":     {"method", "mode", "operator", "jacobian", "start", "tolerance", "max_iterations", "max_seconds"},
	"output":     {"probes"},
	"parameters": nil, "fields": nil,
}

var axisNames = []string{"x", "y", "z"}

// An encloseReader reads the tables of a job of the kind "enclose".
type encloseReader struct {
	*reader
	*enclosure
}

func readEnclose(common *reader, top section) {
	r := encloseReader{common, new(enclosure)}
	r.task = r.enclosure
	gridTable, equation := top.table("grid"), top.table("equation")
	r.names = []name{{"u", expr.Variable(grid.U), unknownName}}
	pointsEntry := gridTable.need("points", "points = [30, 30]")
	counts := r.list(pointsEntry, 1, 3, "one, two or three numbers, such as [30, 30]")
	for axis, text := range axisNames {
		r.names = append(r.names, name{text, expr.Variable(grid.X + expr.Var(axis)), placeName})
		if counts != nil && axis >= len(counts) {
			r.names[axis+1].kind = absentName
		}
	}
	r.readParameters(entry{top.get("parameters").Value, "parameters"})

	p := &grid.Problem{Axes: make([]grid.Axis, len(counts)), K: expr.Int(1)}
	points := r.readPoints(pointsEntry, counts)
	for axis, n := range points {
		p.Axes[axis].Points = n
	}
	r.readDomain(gridTable.get("domain"), p.Axes)
	r.readFields(entry{top.get("fields").Value, "fields"}, points, p)
	p.Inside = r.parse(gridTable.get("inside"), placeName, syntax.Condition)
	p.F = r.formula(equation.need("f", `f = "u + u^2"`), placeName|rangeName|unknownName)
	if k := equation.get("k"); k.ok() {
		if p.K = r.formula(k, placeName); p.K != nil && p.K.IsConst() && !(p.K.Value.Lo > 0) {
			r.fail(k, "%.60s is not proved positive, and k must be", k.Inline())
		}
	}
	r.readBoundary(top.table("boundary"), gridTable.get("inside").ok(), p)
	r.readSolver(top.table("solver"))
	r.readProbes(top.table("output").get("probes"), points)
	if p.Ranged = r.ranged; len(r.faults) == 0 {
		r.system = grid.Discretise(p)
	}
}

// readPoints returns the interior points along each axis, or nil.
func (r encloseReader) readPoints(e entry, counts []entry) (points []int) {
	all := 1.0
	for _, count := range counts {
		if n, ok := r.whole(count, 1, maxPoints); ok {
			points, all = append(points, n), all*float64(n)
		}
	}
	if all > maxUnknowns {
		r.fail(e, "makes %.3g unknowns, and the limit is %.3g; use fewer points", all, float64(maxUnknowns))
		return nil
	}
	if len(points) < len(counts) {
		return nil
	}
	return points
}

func (r encloseReader) readDomain(e entry, axes []grid.Axis) {
	for axis := range axes {
		axes[axis].From, axes[axis].To = expr.Int(0), expr.Int(1)
	}
	if !e.ok() || len(axes) == 0 {
		return
	}
	pairs := []entry{e} // one axis needs no outer brackets
	if len(axes) > 1 || len(e.Items) != 2 || e.Items[0].Kind == tomldoc.Array {
		pairs = r.list(e, len(axes), len(axes), fmt.Sprintf("a pair such as [0, 1] for each of the %d axes", len(axes)))
	}
	for axis, pair := range pairs {
		from, to := r.ends(pair, constantName, "the two ends of an axis, such as [0, 1]")
		if from == nil {
			continue
		}
		if length := expr.Sub(to, from).Value; !(length.Lo > 1e-100 && length.Hi < 1e100) {
			r.fail(pair, "an axis must be between 1e-100 and 1e100 long, and %.60s is not", pair.Inline())
		}
		axes[axis].From, axes[axis].To = from, to
	}
}

func (r encloseReader) readFields(e entry, points []int, p *grid.Problem) {
	r.fields = map[string]*field.Field{}
	for i, f := range r.table(e).items() {
		r.lines[f.key] = f.Line
		r.define(f, expr.Variable(grid.FieldVar(i)), placeName)
		switch path := r.dataPath(f, "field-"+f.Key, `"k.npy" or "k.csv"`); {
		case i >= maxFields:
			r.fail(f, "a job may have at most %d fields", maxFields)
		case points != nil && path != "":
			opened, err := field.Open(path, points)
			if err != nil {
				r.fail(f, "%v", err)
				continue
			}
			r.warnOf(f.Text, opened.Warnings)
			r.fields[f.Key], p.Fields = opened, append(p.Fields, opened.At)
		}
	}
}

func (r encloseReader) readBoundary(s section, hasShape bool, p *grid.Problem) {
	all := s.get("all")
	p.Outside = r.readSide(all)
	if hasShape && (!all.ok() || all.Kind == tomldoc.Table) {
		r.fail(entry{s.Value, "boundary.all"}, "must be a value such as all = 0, since the points outside grid.inside take it")
	}
	var missing []string
	for i, key := range encloseKeys["boundary"][1:] {
		side, e := p.Outside, s.get(key)
		if e.ok() {
			side = r.readSide(e)
		}
		switch axis := i / 2; {
		case axis < len(p.Axes):
			if p.Axes[axis].Sides[i%2] = side; !e.ok() && !all.ok() {
				missing = append(missing, key)
			}
		case e.ok() && len(p.Axes) > 0:
			r.fail(e, "the grid has no %c axis; remove this, or add a number to grid.points", key[0])
		}
	}
	if missing != nil && !hasShape {
		r.fail(s.entry, "says nothing of %v; add a line such as all = 0 under [boundary]", missing)
	}
}

func (r encloseReader) readSide(e entry) grid.Side {
	const allowed = placeName | rangeName
	if !e.ok() || e.Kind != tomldoc.Table {
		return grid.Side{Value: r.formula(e, allowed), Key: e.key}
	}
	s, side := r.section(e.Value, e.key, "flux", "transfer", "ambient"), grid.Side{Key: e.key}
	switch flux := s.get("flux"); {
	case flux.ok() == s.get("transfer").ok(), flux.ok() && s.get("ambient").ok():
		r.fail(e, "expected either { flux = 0 } or { transfer = 2, ambient = 0 }")
	case flux.ok():
		side.Inflow = r.formula(flux, allowed)
	default:
		transfer, ambient := r.formula(s.get("transfer"), allowed), r.formula(s.need("ambient", "ambient = 0"), allowed)
		if side.Inflow = transfer; transfer != nil && ambient != nil && !transfer.Is(0) {
			side.Inflow = expr.Mul(transfer, expr.Sub(ambient, expr.Variable(grid.U)))
		}
	}
	return side
}

// The words for the choices of package relax, in the order of its constants.
var (
	relaxMethods = []string{"red-black", "zebra", "jacobi"}
	operators    = []string{"newton", "krawczyk-like", "krawczyk"}
)

func (r encloseReader) readSolver(s section) {
	r.mode = r.choice(s.get("mode"), "barrier", "barrier-free")
	r.method = r.choice(s.get("method"), append([]string{"multigrid"}, relaxMethods...)...)
	options := relax.Options{
		Operator:    relax.Operator(slices.Index(operators, r.choice(s.get("operator"), operators...))),
		Slopes:      r.choice(s.get("jacobian"), "derivative", "slope") == "slope",
		BarrierFree: r.mode == "barrier-free",
	}
	if options.BarrierFree && r.method == "multigrid" {
		if r.method = "red-black"; s.get("method").ok() {
			r.fail(s.get("method"), `multigrid needs barriers; choose mode = "barrier", or red-black, zebra or jacobi`)
		}
	}
	if at := slices.Index(relaxMethods, r.method); at >= 0 {
		options.Method, r.settings.Relax = relax.Method(at), &options
	}
	if start := s.get("start"); start.ok() && start.Kind == tomldoc.String && plain(start.Text) == "multigrid" {
		r.settings.FromMultigrid = true
	} else {
		r.settings.Start[0], r.settings.Start[1] = r.ends(start, placeName, `a box such as [0, 1], or "multigrid"`)
	}
	r.readGoal(s)
}

func (r encloseReader) readProbes(e entry, points []int) {
	if points == nil {
		return
	}
	var centre grid.Point
	for axis, n := range points {
		centre[axis] = (n + 1) / 2
	}
	if !e.ok() {
		r.probes = []grid.Point{centre}
	}
	const mostProbes = 1000
	example := centre.Text(len(points))
	for _, probe := range r.list(e, 0, mostProbes, fmt.Sprintf("a list of at most %d points, such as [%s]", mostProbes, example)) {
		var p grid.Point
		for axis, index := range r.list(probe, len(points), len(points), "the indices of a point, such as "+example) {
			p[axis], _ = r.whole(index, 0, points[axis]+1)
		}
		r.probes = append(r.probes, p)
	}
}
