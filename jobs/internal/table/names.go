package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	bracketed = regexp.MustCompile(`(?s)\(.*\)|\[.*\]`)
	// suffix is a unit without brackets: time/s, "time, s", "time in s", and R's rewriting of "time (s)", time..s.
	suffix = regexp.MustCompile(`(?s)\s*(/|,|\sin\s|\.\.).*`)
	// unit is a product or quotient of common units.
	unit = regexp.MustCompile(`^[\s/.·*]*(((deg\s?|°)[CFK]?|` +
		`[pnuµμmcdhkMG]?(s|m|g|A|K|mol|Hz|N|Pa|J|Wh?|V|C|F|Ω|[Oo]hm|S|T|L|l|M|eV|bar|rad)|` +
		`sec|min|h|hr|d|days?|yr?|years?|rpm|ppm|psi|dB|in|ft|lb|Å|%|1|a\.u)(\^?-?\d|[⁻¹²³]+)?([\s/.·*]+|$))+$`)
)

func withoutBrackets(heading string) string {
	if !strings.ContainsAny(heading, "([") {
		return heading
	}
	return strings.TrimSpace(bracketed.ReplaceAllString(heading, ""))
}

// cutUnit splits a heading such as "time/s", and leaves out anything in brackets.
func cutUnit(heading string) (stem, after string) {
	heading = withoutBrackets(heading)
	if at := suffix.FindStringSubmatchIndex(heading); at != nil {
		return heading[:at[0]], heading[at[3]:]
	}
	return heading, ""
}

// withoutKnownUnit keeps a heading such as "m/z" whole.
func withoutKnownUnit(heading string) string {
	stem, after := cutUnit(heading)
	if unit.MatchString(after) {
		return stem
	}
	return withoutBrackets(heading)
}

// plain makes letter case and spacing not matter.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// plainStem is what is left of a heading for the loosest match. R writes points for spaces, and some programs put
// names in single quotes.
func plainStem(heading string) string {
	stem, _ := cutUnit(strings.Trim(heading, "'"))
	return plain(strings.ReplaceAll(stem, ".", ""))
}

func unchanged(name string) string { return name }

// matches are the ways in which a heading can have a name, the strictest first: both must give the same key.
var matches = []struct{ heading, name func(string) string }{
	{unchanged, unchanged},
	{withoutKnownUnit, unchanged},
	{func(heading string) string { return plain(withoutBrackets(heading)) }, plain},
	{func(heading string) string { stem, _ := cutUnit(heading); return stem }, unchanged},
	{plainStem, plain},
}

// locate returns, for each name that some heading has, the columns that have it in the strictest way.
func locate(headings, names []string) map[string][]int {
	found := map[string][]int{}
	for _, match := range matches {
		if len(found) == len(names) {
			break
		}
		byKey := map[string][]int{}
		for at, heading := range headings {
			if heading != "" && !isNumber(heading) {
				key := match.heading(heading)
				byKey[key] = append(byKey[key], at)
			}
		}
		for _, name := range names {
			if columns := byKey[match.name(name)]; columns != nil && found[name] == nil {
				found[name] = columns
			}
		}
	}
	return found
}

// Names returns a name for each column that a formula could refer to, and the headings of the other columns.
func (c *Columns) Names(allowed func(name string) bool) (names, others []string) {
	proposed := make([]string, len(c.Header))
	for at, heading := range c.Header {
		stem, _ := cutUnit(strings.Trim(heading, "'"))
		proposed[at] = strings.Join(strings.FieldsFunc(stem, func(r rune) bool {
			return unicode.IsSpace(r) || r == '-' || r == '.'
		}), "_")
	}
	found := locate(c.Header, proposed)
	for at, name := range proposed {
		if allowed(name) && slices.Equal(found[name], []int{at}) {
			names = append(names, name)
		} else if c.Header[at] != "" {
			others = append(others, c.Header[at])
		}
	}
	return names, others
}

// Has reports whether some column has just this name, apart from a unit.
func (c *Columns) Has(name string) bool {
	return slices.ContainsFunc(c.Header, func(heading string) bool { return withoutKnownUnit(heading) == name })
}

// isUnit reports whether a cell is a unit, or the rule that underlines a heading.
func isUnit(cell string) bool {
	return withoutBrackets(cell) == "" || strings.Trim(cell, "-=_:") == "" || unit.MatchString(cell)
}
