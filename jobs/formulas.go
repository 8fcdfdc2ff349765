package jobs

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/interval"
)

// A name is something that a formula can refer to.
type name struct {
	text  string
	value *expr.Node // nil if its definition has a fault
	kind  nameKind
}

// A nameKind is a bit, so that kinds can be combined to say what a key allows.
type nameKind int

const (
	constantName nameKind = 1 << iota
	placeName             // a coordinate or a field
	rangeName             // a parameter with a range
	unknownName           // u
	absentName            // a coordinate that the grid does not have
)

var refusals = map[nameKind]string{
	placeName:   "cannot depend on the place, but uses %q",
	rangeName:   "cannot use the ranged parameter %q; ranges may stand in equation.f and in [boundary], so give this one a single value",
	unknownName: "cannot depend on %q; only equation.f can",
	absentName:  "uses %q, but the grid has no such axis; add a number to grid.points",
}

// formula reads a number or a formula that may use names of the given kinds. It
// returns nil if there is no entry or it has a fault.
func (r *reader) formula(e entry, allowed nameKind) *expr.Node {
	return r.parse(e, allowed, syntax.Value)
}

func (r *reader) parse(e entry, allowed nameKind, form syntax.Form) *expr.Node {
	text, ok := r.formulaText(e)
	if !ok {
		return nil
	}
	scope, used := expr.Scope{}, syntax.Names(text)
	for _, text := range used {
		r.used[text] = true
	}
	for _, n := range r.names {
		if scope[n.text] = n.value; n.value == nil {
			scope[n.text] = expr.Int(1)
		}
	}
	tree, err := syntax.Parse(text, syntax.Scope{Names: slices.Sorted(maps.Keys(scope))}, form)
	if err != nil {
		r.fail(e, "%v", err)
		return nil
	}
	r.trees[e.key] = append(r.trees[e.key], tree)
	node := expr.Build(tree, scope)
	for _, n := range r.names {
		switch {
		case !slices.Contains(used, n.text):
		case n.kind&(allowed|constantName) == 0:
			r.fail(e, refusals[n.kind], n.text)
			return nil
		case n.value == nil:
			return nil
		case n.kind == rangeName:
			r.ranged = true
		}
	}
	if node.Uses == 0 && (!node.IsConst() || !node.Value.IsBounded()) {
		r.fail(e, "%.60s is not defined, or too large for a double", e.Inline())
		return nil
	}
	return node
}

// formulaText returns a string, or a TOML number as a plain decimal.
func (r *reader) formulaText(e entry) (text string, ok bool) {
	switch {
	case !e.ok():
		return "", false
	case e.Kind == tomldoc.String:
		return e.Text, true
	case e.Kind != tomldoc.Number || strings.HasSuffix(e.Text, "inf") || strings.HasSuffix(e.Text, "nan"):
		r.fail(e, "expected a finite number or a formula in quotes, not %.60s", e.Inline())
		return "", false
	}
	if n, isWhole := new(big.Int).SetString(e.Text, 0); isWhole {
		return n.String(), true
	}
	return strings.ReplaceAll(e.Text, "_", ""), true
}

func (r *reader) constant(e entry) *expr.Node { return r.formula(e, constantName) }

// define adds a name for later formulas, unless it cannot be one.
func (r *reader) define(e entry, value *expr.Node, kind nameKind) {
	switch {
	case !syntax.IsName(e.Key):
		r.fail(e, "a formula could not refer to this name; use letters, digits and _, starting with a letter")
	case syntax.IsReserved(e.Key) || slices.ContainsFunc(r.names, func(n name) bool { return n.text == e.Key }):
		r.fail(e, "formulas already use the name %q; choose another", e.Key)
	default:
		r.names = append(r.names, name{e.Key, value, kind})
	}
}

// readParameters defines each in turn, so that one may use those above it.
func (r *reader) readParameters(e entry) {
	for _, p := range r.table(e).items() {
		if r.parameters = append(r.parameters, p.Key); p.Kind != tomldoc.Array {
			r.ranged = false
			value, kind := r.formula(p, rangeName), constantName
			if r.ranged {
				kind = rangeName
			}
			r.define(p, value, kind)
			continue
		}
		var value *expr.Node
		kind := constantName
		if lo, hi := r.ends(p, constantName, "a range such as [0.9, 1.1]"); lo != nil && lo.Exact != nil && hi.Exact != nil && lo.Exact.Cmp(hi.Exact) == 0 {
			value = lo
		} else if lo != nil {
			value, kind = expr.Constant(interval.Interval{Lo: lo.Value.Lo, Hi: hi.Value.Hi}), rangeName
		}
		r.define(p, value, kind)
	}
	r.ranged = false
}

// ends reads a pair whose first is not above its second. Both are nil if it has a fault.
func (r *reader) ends(e entry, allowed nameKind, example string) (lo, hi *expr.Node) {
	pair := r.list(e, 2, 2, example)
	if pair == nil {
		return nil, nil
	}
	if lo, hi = r.formula(pair[0], allowed), r.formula(pair[1], allowed); lo == nil || hi == nil {
		return nil, nil
	}
	if expr.Less(hi, lo).Is(1) {
		r.fail(e, "%.60s is the wrong way round; put the lower end first", e.Inline())
		return nil, nil
	}
	return lo, hi
}
