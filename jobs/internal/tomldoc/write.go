package tomldoc

import (
	"fmt"
	"regexp"
	"strings"
)

// Document returns a root table as TOML, with numbers as they were typed.
func (v *Value) Document() string {
	var top, tables strings.Builder
	for _, item := range v.Items {
		if item.Kind != Table {
			top.WriteString(item.pair() + "\n")
			continue
		}
		tables.WriteString("\n[" + key(item.Key) + "]\n")
		for _, inner := range item.Items {
			tables.WriteString(inner.pair() + "\n")
		}
	}
	return top.String() + tables.String()
}

func (v *Value) pair() string { return key(v.Key) + " = " + v.Inline() }

// Inline returns a value as it would stand after an equals sign.
func (v *Value) Inline() string {
	var parts []string
	switch v.Kind {
	case String:
		return quote(v.Text)
	case Array:
		for _, item := range v.Items {
			parts = append(parts, item.Inline())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case Table:
		for _, item := range v.Items {
			parts = append(parts, item.pair())
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	default:
		return v.Text
	}
}

var bare = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func key(text string) string {
	if bare.MatchString(text) {
		return text
	}
	return quote(text)
}

func quote(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
