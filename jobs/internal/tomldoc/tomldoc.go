package tomldoc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// MaxDepth is how deep arrays and tables may nest.
const MaxDepth = 8

// A Kind is the type of a value.
type Kind int

// The kinds. Other is a boolean or a date.
const (
	Table Kind = iota
	Array
	String
	Number
	Other
)

// A Value is a node of a document.
type Value struct {
	Kind  Kind
	Key   string   // in its table
	Text  string   // of a string, or as typed
	Items []*Value // of a table or an array, in order
	Line  int      // 0 if it is not from the document's text
}

// A SyntaxError is a place where a text is not TOML.
type SyntaxError struct {
	Line    int
	Message string
	Advice  string // the cure, if the mistake is a common one
}

func (e *SyntaxError) Error() string { return e.Message }

// Parse returns the root table of a text. Its error is a *SyntaxError.
func Parse(text string) (*Value, error) {
	var decoded map[string]any // the decoder checks all that the parser does not, such as repeated keys
	if err := toml.Unmarshal([]byte(text), &decoded); err != nil {
		fault := &SyntaxError{Line: 1, Message: strings.TrimPrefix(err.Error(), "toml: ")}
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			fault.Line, _ = at.Position()
		}
		fault.Advice = adviceFor(text, fault.Line)
		if strayByte.MatchString(fault.Message) {
			fault.Message = "a character is out of place"
		}
		return nil, fault
	}
	b := builder{text: text, line: 1}
	b.Reset([]byte(text))
	root := &Value{Line: 1}
	for table := root; b.fault == nil && b.NextExpression(); {
		switch e := b.Expression(); e.Kind {
		case unstable.KeyValue:
			b.assign(table, e, 0)
		case unstable.Table:
			table = b.descend(root, e)
		default:
			b.descend(root, e)
			b.fault = &SyntaxError{Line: b.line, Message: "a job has no [[lists of tables]]; use single brackets"}
		}
	}
	if b.fault != nil {
		return nil, b.fault
	}
	return root, nil
}

type builder struct {
	unstable.Parser
	text         string
	offset, line int // how far lines have been counted
	fault        *SyntaxError
}

func (b *builder) reach(n *unstable.Node) {
	if offset := int(n.Raw.Offset); offset > b.offset {
		b.line += strings.Count(b.text[b.offset:offset], "\n")
		b.offset = offset
	}
}

func (b *builder) checkDepth(depth int) {
	if depth > MaxDepth && b.fault == nil {
		b.fault = &SyntaxError{Line: b.line, Message: fmt.Sprintf("arrays and tables may nest at most %d deep", MaxDepth)}
	}
}

// descend follows the dotted key of a node, making tables on its way.
func (b *builder) descend(v *Value, n *unstable.Node) *Value {
	for keys, depth := n.Key(), 0; keys.Next() && b.fault == nil; depth++ {
		b.reach(keys.Node())
		b.checkDepth(depth)
		key := string(keys.Node().Data)
		at := slices.IndexFunc(v.Items, func(item *Value) bool { return item.Key == key })
		if at < 0 {
			at, v.Items = len(v.Items), append(v.Items, &Value{Key: key, Line: b.line})
		}
		v = v.Items[at]
	}
	return v
}

func (b *builder) assign(table *Value, pair *unstable.Node, depth int) {
	b.fill(b.descend(table, pair), pair.Value(), depth)
}

func (b *builder) fill(v *Value, n *unstable.Node, depth int) {
	b.checkDepth(depth)
	switch n.Kind {
	case unstable.Array:
		v.Kind = Array
		for items := n.Children(); items.Next() && b.fault == nil; {
			b.reach(items.Node())
			item := &Value{Line: b.line}
			v.Items = append(v.Items, item)
			b.fill(item, items.Node(), depth+1)
		}
	case unstable.InlineTable:
		for pairs := n.Children(); pairs.Next() && b.fault == nil; {
			b.assign(v, pairs.Node(), depth+1)
		}
	case unstable.String:
		v.Kind, v.Text = String, string(n.Data)
	case unstable.Integer, unstable.Float:
		v.Kind, v.Text = Number, string(n.Data)
	default:
		v.Kind, v.Text = Other, string(n.Data)
	}
}

// Walk visits a value and all within it.
func (v *Value) Walk(visit func(*Value)) {
	visit(v)
	for _, item := range v.Items {
		item.Walk(visit)
	}
}

// WithTexts returns a copy in which some values have other texts.
func (v *Value) WithTexts(texts map[*Value]string) *Value {
	clone := *v
	if text, ok := texts[v]; ok {
		clone.Text = text
	}
	clone.Items = make([]*Value, len(v.Items))
	for i, item := range v.Items {
		clone.Items[i] = item.WithTexts(texts)
	}
	return &clone
}

// Find returns the first item of a table whose key matches, or nil.
func (v *Value) Find(matches func(key string) bool) *Value {
	for _, item := range v.Items {
		if matches(item.Key) {
			return item
		}
	}
	return nil
}
