package main

import (
	"go/types"
	"regexp"
	"slices"
	"strings"
)

var (
	typeChange        = regexp.MustCompile(`: changed from (.*) to (.*)$`)
	internalQualifier = regexp.MustCompile(`[\w./-]*/internal/[\w/]+\.`)
)

// isOnlyAMove reports whether apidiff objects only to which internal package defines some
// types. No program can name those packages, so none can tell; but the types must keep their members.
func isOnlyAMove(message string) bool {
	change := typeChange.FindStringSubmatch(message)
	if change == nil {
		return false
	}
	return internalQualifier.ReplaceAllString(change[1], "") == internalQualifier.ReplaceAllString(change[2], "")
}

// breaksBehindAliases compares the members of each type that has become an alias of one
// in another package. apidiff stops at the move.
func breaksBehindAliases(released, current *types.Package) (messages []string) {
	for _, name := range released.Scope().Names() {
		was, isType := released.Scope().Lookup(name).(*types.TypeName)
		is, stillType := current.Scope().Lookup(name).(*types.TypeName)
		if !isType || !stillType || !was.Exported() || !is.IsAlias() {
			continue
		}
		members := describe(is.Type())
		for _, member := range describe(was.Type()) {
			if !slices.Contains(members, member) {
				messages = append(messages, name+" has lost: "+member)
			}
		}
		if types.IsInterface(was.Type()) && len(members) > len(describe(was.Type())) {
			messages = append(messages, name+" asks for more methods")
		}
	}
	return messages
}

// describe lists what a program can do with a type.
func describe(t types.Type) (members []string) {
	if types.Comparable(t) {
		members = append(members, "comparable")
	}
	if _, isStruct := t.Underlying().(*types.Struct); !isStruct && !types.IsInterface(t) {
		members = append(members, "underlying "+spell(t.Underlying()))
	}
	for prefix, receiver := range map[string]types.Type{"method ": t, "pointer method ": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				members = append(members, prefix+method.Obj().Name()+" "+spell(method.Type()))
			}
		}
	}
	return append(members, fields(t)...)
}

// fields lists the exported ones, with those that are promoted.
func fields(t types.Type) (members []string) {
	if pointer, isPointer := t.Underlying().(*types.Pointer); isPointer {
		t = pointer.Elem()
	}
	structure, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		return nil
	}
	for field := range structure.Fields() {
		if field.Exported() {
			members = append(members, "field "+field.Name()+" "+spell(field.Type()))
		}
		if field.Embedded() {
			members = append(members, fields(field.Type())...)
		}
	}
	return members
}

// spell writes a type without its packages, and a function without the names of its parameters.
func spell(t types.Type) string {
	signature, isFunction := t.(*types.Signature)
	if !isFunction {
		return types.TypeString(t, func(*types.Package) string { return "" })
	}
	list := func(variables *types.Tuple) string {
		var all []string
		for v := range variables.Variables() {
			all = append(all, spell(v.Type()))
		}
		return "(" + strings.Join(all, ", ") + ")"
	}
	text := "func" + list(signature.Params()) + " " + list(signature.Results())
	if signature.Variadic() {
		text += " variadic"
	}
	return text
}
