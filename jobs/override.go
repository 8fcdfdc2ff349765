package jobs

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/spell"
)

// override applies KEY=VALUE to the document. A value that is not TOML is a
// string, so that words and formulas need no quotes; no value removes the key.
func (r *reader) override(text string) {
	key, typed, ok := strings.Cut(text, "=")
	key, typed = strings.TrimSpace(key), strings.TrimSpace(typed)
	path := strings.Split(key, ".")
	if !ok || slices.Contains(path, "") || len(path) > tomldoc.MaxDepth {
		r.faults = append(r.faults, r.fault(0, text, "expected KEY=VALUE, such as solver.tolerance=1e-8"))
		return
	}
	value := &tomldoc.Value{Kind: tomldoc.String, Text: typed}
	if doc, err := tomldoc.Parse("value = " + typed); err == nil && len(doc.Items) == 1 && (doc.Items[0].Kind != tomldoc.Other || typed == "true" || typed == "false") {
		value = doc.Items[0]
	} else if typed != "" && strings.ContainsRune(`[{"'`, rune(typed[0])) {
		r.faults = append(r.faults, r.fault(0, key, typed+` is not a TOML value such as [30, 30] or ["0", "pi"]`))
		return
	}
	value.Walk(func(v *tomldoc.Value) { v.Line = 0 })

	table := r.root
	for depth, name := range path {
		// Parameters and fields are named by the user, and case tells them apart.
		exact := depth == 1 && (plain(path[0]) == "parameters" || plain(path[0]) == "fields")
		at := slices.IndexFunc(table.Items, func(v *tomldoc.Value) bool { return v.Key == name || !exact && plain(v.Key) == plain(name) })
		if at < 0 {
			if exact {
				r.added = append(r.added, entry{value, key})
			}
			at, table.Items = len(table.Items), append(table.Items, &tomldoc.Value{Key: name})
		}
		switch last := depth == len(path)-1; {
		case last && typed == "":
			table.Items = slices.Delete(table.Items, at, at+1)
		case last:
			value.Key, table.Items[at] = table.Items[at].Key, value
		case table.Items[at].Kind != tomldoc.Table:
			table.Items[at] = &tomldoc.Value{Key: table.Items[at].Key}
			fallthrough
		default:
			table = table.Items[at]
		}
	}
}

// checkAdded refuses a name that an override brought in and no formula uses: it
// is a misspelling, and the run would silently keep the old value.
func (r *reader) checkAdded() {
	var known []string
	for _, n := range r.names {
		if r.used[n.text] && n.kind&(constantName|rangeName) != 0 {
			known = append(known, n.text)
		}
	}
	for _, e := range r.added {
		if e.Key != "" && !r.used[e.Key] {
			r.fail(e, "no formula uses this name; %s", spell.Advice(e.Key, known))
		}
	}
}
