package spec

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/interval"
)

// A Name is something that a formula can refer to.
type Name struct {
	Text  string
	Value *expr.Node // nil if its definition has a fault
	Kind  NameKind
}

// A NameKind is a bit, so that kinds can be combined to say what a key allows.
type NameKind int

// The kinds of name.
const (
	ConstantName NameKind = 1 << iota
	PlaceName             // a coordinate or a field
	RangeName             // a parameter with a range
	UnknownName           // u
	AbsentName            // a coordinate that the grid does not have
)

var refusals = map[NameKind]string{
	PlaceName: "cannot depend on the place, but uses %q",
	RangeName: "cannot use the ranged parameter %q; " +
		"ranges may stand in equation.f and in [boundary], so give this one a single value",
	UnknownName: "cannot depend on %q; only f, k, a flux, a transfer and an integrand can",
	AbsentName:  "uses %q, but the grid has no such axis; add a number to grid.points, or else a pair to grid.domain",
}

// A formula is one that the job has, with the meaning of its names.
type formula struct {
	key   string
	tree  *syntax.Tree
	scope expr.Scope
}

// Predefine adds a name that the kind of job brings with it.
func (r *Reader) Predefine(n Name) { r.names = append(r.names, n) }

// Names returns those that are defined so far.
func (r *Reader) Names() []Name { return r.names }

// Use notes that a formula has a name.
func (r *Reader) Use(name string) { r.used[name] = true }

// Used reports whether a formula has had a name.
func (r *Reader) Used(name string) bool { return r.used[name] }

// Ranged reports whether a formula outside [parameters] has used a ranged parameter.
func (r *Reader) Ranged() bool { return r.ranged }

// Formula reads a number or a formula that may use names of the given kinds. It
// returns nil if there is no entry or it has a fault.
func (r *Reader) Formula(e Entry, allowed NameKind) *expr.Node {
	return r.Parse(e, allowed, syntax.Value)
}

// Parse is Formula for one of any form.
func (r *Reader) Parse(e Entry, allowed NameKind, form syntax.Form) *expr.Node {
	text, ok := r.FormulaText(e)
	if !ok {
		return nil
	}
	scope, used := expr.Scope{}, syntax.Names(text)
	for _, text := range used {
		r.Use(text)
	}
	for _, n := range r.names {
		scope[n.Text] = cmp.Or(n.Value, expr.Int(1))
	}
	tree, err := syntax.Parse(text, syntax.Scope{Names: slices.Sorted(maps.Keys(scope))}, form)
	if err != nil {
		r.Fail(e, "%v", err)
		return nil
	}
	r.Job.formulas = append(r.Job.formulas, formula{e.Path, tree, scope})
	node := expr.Build(tree, scope)
	for _, n := range r.names {
		switch {
		case !slices.Contains(used, n.Text):
		case n.Kind&(allowed|ConstantName) == 0:
			r.Fail(e, refusals[n.Kind], n.Text)
			return nil
		case n.Value == nil:
			return nil
		case n.Kind == RangeName:
			r.ranged = true
		}
	}
	if node.Uses == 0 && (!node.IsConst() || !node.Value.IsBounded()) {
		r.Fail(e, "%.60s is not defined, or too large for a double", e.Inline())
		return nil
	}
	return node
}

// FormulaText returns a string, or a TOML number as a plain decimal.
func (r *Reader) FormulaText(e Entry) (text string, ok bool) {
	switch {
	case !e.Present():
		return "", false
	case e.Kind == tomldoc.String:
		return e.Text, true
	case e.Kind != tomldoc.Number || strings.HasSuffix(e.Text, "inf") || strings.HasSuffix(e.Text, "nan"):
		r.Fail(e, "expected a finite number or a formula in quotes, not %.60s", e.Inline())
		return "", false
	}
	if n, isWhole := new(big.Int).SetString(e.Text, 0); isWhole {
		return n.String(), true
	}
	return strings.ReplaceAll(e.Text, "_", ""), true
}

// Constant reads a formula in the parameters that have a single value.
func (r *Reader) Constant(e Entry) *expr.Node { return r.Formula(e, ConstantName) }

// Define adds a name for later formulas, unless it cannot be one.
func (r *Reader) Define(e Entry, value *expr.Node, kind NameKind) {
	r.Job.lines[e.Path] = e.Line
	switch {
	case !syntax.IsName(e.Key):
		r.Fail(e, "a formula could not refer to this name; use letters, digits and _, starting with a letter")
	case syntax.IsReserved(e.Key) || slices.ContainsFunc(r.names, func(n Name) bool { return n.Text == e.Key }):
		r.Fail(e, "formulas already use the name %q; choose another", e.Key)
	default:
		r.names = append(r.names, Name{e.Key, value, kind})
	}
}

// ReadParameters defines each in turn, so that one may use those above it.
func (r *Reader) ReadParameters(top Section) {
	for _, p := range r.Table(top.Get("parameters")).Children() {
		r.Job.Parameters = append(r.Job.Parameters, p.Key)
		value, kind := r.parameter(p)
		r.Define(p, value, kind)
	}
	r.ranged = false
}

// parameter reads a formula, which is ranged if it uses a range, or a range.
func (r *Reader) parameter(e Entry) (*expr.Node, NameKind) {
	if e.Kind != tomldoc.Array {
		r.ranged = false
		value := r.Formula(e, RangeName)
		if r.ranged {
			return value, RangeName
		}
		return value, ConstantName
	}
	lo, hi := r.Ends(e, ConstantName, "a range such as [0.9, 1.1]")
	if lo == nil || lo.Exact != nil && hi.Exact != nil && lo.Exact.Cmp(hi.Exact) == 0 {
		return lo, ConstantName
	}
	return expr.Constant(interval.Interval{Lo: lo.Value.Lo, Hi: hi.Value.Hi}), RangeName
}

// Ends reads a pair whose first is not above its second. Both are nil if it has a fault.
func (r *Reader) Ends(e Entry, allowed NameKind, example string) (lo, hi *expr.Node) {
	pair := r.List(e, 2, 2, example)
	if pair == nil {
		return nil, nil
	}
	if lo, hi = r.Formula(pair[0], allowed), r.Formula(pair[1], allowed); lo == nil || hi == nil {
		return nil, nil
	}
	if expr.Less(hi, lo).Is(1) {
		r.Fail(e, "%.60s is the wrong way round; put the lower end first", e.Inline())
		return nil, nil
	}
	return lo, hi
}
