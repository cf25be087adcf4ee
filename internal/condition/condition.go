package condition

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/ext"
	"cel.dev/cel-go/interpreter"
)

// MaxSource is the longest condition, in bytes.
const MaxSource = 4096

// Place says what an expression may read besides the event.
type Place struct{ Steps, Item, Response bool }

// environments holds a function for each Place, which builds its environment once.
var environments sync.Map

func (p Place) environment() (*cel.Env, error) {
	once, _ := environments.LoadOrStore(p, sync.OnceValues(p.newEnvironment))
	return once.(func() (*cel.Env, error))()
}

// names lists what can be read.
func (p Place) names() []string {
	names := []string{"event", "data", "trigger"}
	if p.Steps {
		names = append(names, "steps")
	}
	if p.Item {
		names = append(names, "item", "index")
	}
	if p.Response {
		names = append(names, "response")
	}
	return names
}

func (p Place) newEnvironment() (*cel.Env, error) {
	options := []cel.EnvOption{
		cel.Variable("event", cel.MapType(cel.StringType, cel.DynType)),
		cel.OptionalTypes(),
		cel.CrossTypeNumericComparisons(true),
		cel.ParserRecursionLimit(64),
		cel.ASTValidators(cel.ValidateRegexLiterals(), cel.ValidateTimestampLiterals(), cel.ValidateDurationLiterals()),
		cel.RegexProgramSizeLimit(maxRegex),
		ext.Strings(),
		wholeDeclaration,
	}
	for _, field := range eventFields {
		options = append(options, cel.Variable(field.name, field.kind))
	}
	for _, name := range p.names()[1:] {
		options = append(options, cel.Variable(name, cel.DynType))
	}
	return cel.NewEnv(options...)
}

// Condition is a compiled expression. It is safe for concurrent use.
type Condition struct {
	program cel.Program
	reads   []Read
}

// Compile checks an expression over the event alone. Its errors are in plain words.
func Compile(src string) (*Condition, error) { return Place{}.Compile(src) }

// Compile checks an expression. Its errors are in plain words.
func (p Place) Compile(src string) (*Condition, error) {
	if len(src) > MaxSource {
		return nil, fmt.Errorf("the condition is longer than the limit of %d bytes", MaxSource)
	}
	env, err := p.environment()
	if err != nil {
		return nil, fmt.Errorf("set up CEL: %w", err)
	}
	tree, issues := env.Parse(spellWholes(src))
	if issues.Err() != nil {
		return nil, p.firstIssue(issues)
	}
	if err := checkEventFields(tree.NativeRep()); err != nil {
		return nil, err
	}
	reads, err := findReads(tree.NativeRep())
	if err != nil {
		return nil, err
	}
	loosenNumbers(tree.NativeRep())
	if tree, issues = env.Check(tree); issues.Err() != nil {
		return nil, p.firstIssue(issues)
	}
	if kind := tree.OutputType(); kind.Kind() != types.BoolKind && kind.Kind() != types.DynKind {
		return nil, fmt.Errorf("line 1, column 1: %w", notBoolean(kind.String()))
	}
	if arithmetic[tree.NativeRep().Expr().AsCall().FunctionName()] != nil {
		return nil, errors.New("line 1, column 1: the condition must give true or false; compare this result with something")
	}
	program, err := env.Program(tree, append(limits(), cel.CustomDecoratorV2(mixNumbers), cel.CustomDecoratorV2(compareWholes))...)
	if err != nil {
		return nil, fmt.Errorf("the condition cannot be used: %w", err)
	}
	return &Condition{program, reads}, nil
}

// Eval reports whether the event meets the condition.
func (c *Condition) Eval(in *Input) (bool, error) { return c.EvalAt(in, &Moment{}) }

// EvalAt is Eval in the middle of a flow.
func (c *Condition) EvalAt(in *Input, at *Moment) (bool, error) {
	value, _, err := c.program.Eval(&activation{Input: in, at: at, reads: c.reads})
	if err != nil {
		return false, explain(err)
	}
	result, ok := value.(types.Bool)
	if !ok {
		return false, notBoolean(value.Type().TypeName())
	}
	return bool(result), nil
}

func notBoolean(kind string) error {
	return fmt.Errorf("the condition must give true or false, but gives a value of type %s", kind)
}

var (
	grammarDetail = regexp.MustCompile(` expecting \{.*| \(in container ''\)`)
	operatorName  = regexp.MustCompile(`'_(\W+)_'`)
)

func (p Place) firstIssue(issues *cel.Issues) error {
	issue := issues.Errors()[0]
	message := operatorName.ReplaceAllString(grammarDetail.ReplaceAllString(issue.Message, ""), "'$1'")
	message = strings.Replace(message, "found no matching overload for", "the types do not fit", 1)
	switch {
	case strings.HasPrefix(message, "undeclared reference"):
		message += "; a condition reads " + strings.Join(p.names(), ", ") + ", and text goes in quotes"
	case strings.ContainsAny(message, "“”‘’"):
		message = "curly quotes cannot enclose text; use straight quotes"
	case strings.Contains(message, "at: '="):
		message = "compare with ==, not ="
	case strings.Contains(message, "'<EOF>'"):
		message = "the condition ends too soon"
	}
	return fmt.Errorf("line %d, column %d: %s", max(issue.Location.Line(), 1), max(issue.Location.Column(), 0)+1, message)
}

// checkEventFields refuses a misspelt field on save, where CEL would wait for an event.
func checkEventFields(tree *ast.AST) error {
	for _, e := range ast.MatchDescendants(ast.NavigateAST(tree), ast.KindMatcher(ast.SelectKind)) {
		name := e.AsSelect().Operand().AsIdent() + "." + e.AsSelect().FieldName()
		if _, known := eventField(name); !known && strings.HasPrefix(name, "event.") {
			names := make([]string, len(eventFields))
			for i, field := range eventFields {
				names[i] = field.name
			}
			at := tree.SourceInfo().GetStartLocation(e.ID())
			return fmt.Errorf("line %d, column %d: there is no %s; use data or one of %s",
				at.Line(), at.Column()+1, name, strings.Join(names, ", "))
		}
	}
	return nil
}

func explain(err error) error {
	if cancelled, ok := errors.AsType[interpreter.EvalCancelledError](err); ok && cancelled.Cause == interpreter.CostLimitExceeded {
		return fmt.Errorf("the condition takes more than the limit of %d steps on this event", maxCost)
	}
	if strings.Contains(err.Error(), "memory limit") {
		return fmt.Errorf("the condition builds a value larger than the limit of %d items", maxValues)
	}
	if key, ok := strings.CutPrefix(err.Error(), "no such key: "); ok {
		return fmt.Errorf("there is no field %.100q; test for an optional field first, as in has(data.coupon)", key)
	}
	if strings.HasPrefix(err.Error(), "no such overload") {
		return errors.New("a value in the event has a type that does not fit, such as text or null where a number is needed")
	}
	return fmt.Errorf("%.300s", err.Error())
}
