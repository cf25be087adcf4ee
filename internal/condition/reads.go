package condition

import (
	"fmt"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"
)

// Read is a use of steps in an expression.
type Read struct {
	// Step is empty when the expression works out which step it reads. Member is
	// the first key under the step, if one is written out.
	Step, Member string
	Line, Column int
}

// Refuse returns an error at the place of the read.
func (r Read) Refuse(format string, args ...any) error {
	return fmt.Errorf("line %d, column %d: %s", r.Line, r.Column, fmt.Sprintf(format, args...))
}

// Reads lists the uses of steps.
func (c *Condition) Reads() []Read { return c.reads }

// findReads also refuses a misspelt member of trigger or response, where CEL would wait for an event.
func findReads(tree *ast.AST) (reads []Read, _ error) {
	for _, e := range ast.MatchDescendants(ast.NavigateAST(tree), ast.KindMatcher(ast.IdentKind)) {
		if shadowed(e) {
			continue
		}
		at := tree.SourceInfo().GetStartLocation(e.ID())
		read := Read{Line: at.Line(), Column: at.Column() + 1}
		key, parent := memberOf(e)
		switch name := e.AsIdent(); {
		case name == "steps":
			if read.Step = key; key != "" {
				read.Member, _ = memberOf(parent)
			}
			reads = append(reads, read)
		case name == "trigger" && key != "" && key != "data" && key != "event":
			return nil, read.Refuse("there is no trigger.%s; the event's fields are under trigger.data", key)
		case name == "response" && key != "" && key != "status" && key != "headers" && key != "body":
			return nil, read.Refuse("there is no response.%s; use response.status, response.headers or response.body", key)
		}
	}
	return reads, nil
}

// memberOf returns the key that is taken from e, in any of CEL's spellings, and the expression that takes it.
func memberOf(e ast.NavigableExpr) (string, ast.NavigableExpr) {
	parent, ok := e.Parent()
	switch {
	case !ok:
	case parent.Kind() == ast.SelectKind:
		return parent.AsSelect().FieldName(), parent
	case parent.Kind() == ast.CallKind:
		switch call := parent.AsCall(); call.FunctionName() {
		case operators.Index, operators.OptIndex, operators.OptSelect:
			if key, ok := call.Args()[1].AsLiteral().(types.String); ok && call.Args()[0].ID() == e.ID() {
				return string(key), parent
			}
		}
	}
	return "", nil
}

// shadowed reports whether a name is a macro's own variable, as in list.all(steps, steps > 1).
func shadowed(ident ast.NavigableExpr) bool {
	for e := ident; ; {
		parent, ok := e.Parent()
		if !ok {
			return false
		}
		if loop := parent.AsComprehension(); parent.Kind() == ast.ComprehensionKind && loop.IterRange().ID() != e.ID() &&
			(loop.IterVar() == ident.AsIdent() || loop.AccuVar() == ident.AsIdent()) {
			return true
		}
		e = parent
	}
}
