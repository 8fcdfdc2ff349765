package spec

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/spell"
)

// override applies KEY=VALUE to the document. A value that is not TOML is a
// string, so that words and formulas need no quotes; no value removes the key.
func (r *Reader) override(text string) {
	key, typed, hasEquals := strings.Cut(text, "=")
	key, typed = strings.TrimSpace(key), strings.TrimSpace(typed)
	path := strings.Split(key, ".")
	fromFlag := &tomldoc.Value{Line: overrideLine}
	if !hasEquals || slices.Contains(path, "") || len(path) > tomldoc.MaxDepth {
		r.Fail(Entry{fromFlag, text}, "expected KEY=VALUE, such as solver.tolerance=1e-8")
		return
	}
	value := overrideValue(typed)
	if value == nil {
		r.Fail(Entry{fromFlag, key}, `%s is not a TOML value such as [30, 30] or ["0", "pi"]`, typed)
		return
	}
	value.Walk(func(v *tomldoc.Value) { v.Line = overrideLine })

	table := r.Job.root
	for depth, name := range path {
		isFormulaName := depth == 1 && hasUserKeys(path[0])
		exact := isFormulaName || depth == 2 && Plain(path[1]) == "integrals"
		at := slices.IndexFunc(table.Items, func(v *tomldoc.Value) bool {
			return v.Key == name || !exact && Plain(v.Key) == Plain(name)
		})
		if at < 0 {
			if isFormulaName {
				r.added = append(r.added, Entry{value, key})
			}
			at = len(table.Items)
			table.Items = append(table.Items, &tomldoc.Value{Key: name})
		}
		switch last := depth == len(path)-1; {
		case last && typed == "":
			table.Items = slices.Delete(table.Items, at, at+1)
		case last:
			value.Key = table.Items[at].Key
			table.Items[at] = value
		case table.Items[at].Kind != tomldoc.Table:
			table.Items[at] = &tomldoc.Value{Key: table.Items[at].Key}
			fallthrough
		default:
			table = table.Items[at]
		}
	}
}

// overrideValue returns nil for what starts as TOML does and is not.
func overrideValue(typed string) *tomldoc.Value {
	doc, err := tomldoc.Parse("value = " + typed)
	switch {
	case err == nil && len(doc.Items) == 1 && (doc.Items[0].Kind != tomldoc.Other || typed == "true" || typed == "false"):
		return doc.Items[0]
	case typed != "" && strings.ContainsRune(`[{"'`, rune(typed[0])):
		return nil
	}
	return &tomldoc.Value{Kind: tomldoc.String, Text: typed}
}

// checkAdded refuses a name that an override brought in and no formula uses: it
// is a misspelling, and the run would silently keep the old value.
func (r *Reader) checkAdded() {
	var known []string
	for _, n := range r.names {
		if r.used[n.Text] && n.Kind&(ConstantName|RangeName) != 0 {
			known = append(known, n.Text)
		}
	}
	for _, e := range r.added {
		if e.Key != "" && !r.used[e.Key] {
			r.Fail(e, "no formula uses this name; %s", spell.Advice(e.Key, known))
		}
	}
}
