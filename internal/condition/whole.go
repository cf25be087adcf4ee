package condition

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/common/types/traits"
	"cel.dev/cel-go/interpreter"
)

// whole is a whole number past 64 bits. It compares by its digits, and in sums is the nearest double.
type whole struct {
	types.Double
	digits string
}

const wholeFunction = "_whole"

var (
	wholeText = regexp.MustCompile(`^(-?[1-9]\d{18,})(?:\.0+)?$`)
	// token matches texts, comments, names and numbers, so that digits inside the first three are passed over.
	token = regexp.MustCompile(`(?s)[rR](?:""".*?"""|'''.*?'''|"[^"]*"|'[^']*')|"""(?:\\.|.)*?"""|'''(?:\\.|.)*?'''|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|//[^\n]*|` +
		`[A-Za-z_]\w*|-?[\d.]*\d(?:[eE][+-]?\d+)?\w*`)

	wholeDeclaration = cel.Function(wholeFunction, cel.Overload("whole_string", []*cel.Type{cel.StringType}, cel.DynType,
		cel.UnaryBinding(func(digits ref.Val) ref.Val { return number(string(digits.(types.String))) })))
)

// number reads JSON's. A whole one keeps every digit.
func number(text string) ref.Val {
	digits := text
	if len(text) > 18 {
		if match := wholeText.FindStringSubmatch(text); match != nil {
			digits = match[1]
		}
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return types.Int(n)
	}
	if n, err := strconv.ParseUint(digits, 10, 64); err == nil {
		return types.Uint(n)
	}
	n, _ := strconv.ParseFloat(text, 64) // infinite when out of range, which still compares rightly
	if len(text) > 18 && wholeText.MatchString(text) {
		return whole{types.Double(n), digits}
	}
	return types.Double(n)
}

// spellWholes rewrites the literals that CEL would refuse or round.
func spellWholes(src string) string {
	return token.ReplaceAllStringFunc(src, func(text string) string {
		if _, err := strconv.ParseInt(text, 10, 64); err == nil || !wholeText.MatchString(text) {
			return text
		}
		digits, negative := strings.CutPrefix(text, "-")
		if negative { // the sign may be a subtraction's
			return "-" + wholeFunction + `("` + digits + `")`
		}
		return wholeFunction + `("` + digits + `")`
	})
}

func (w whole) Compare(other ref.Val) ref.Val {
	var digits string
	switch o := other.(type) {
	case whole:
		digits = o.digits
	case types.Int, types.Uint:
		digits = string(o.ConvertToType(types.StringType).(types.String))
	case types.Double:
		if math.IsInf(float64(o), 0) || math.IsNaN(float64(o)) {
			return types.Double(0).Compare(o)
		}
		digits = strconv.FormatFloat(float64(o), 'f', 0, 64)
	default:
		return types.MaybeNoSuchOverloadErr(other)
	}
	sign := func(digits string) int {
		if digits[0] == '-' {
			return -1
		}
		return 1
	}
	return types.Int(cmp.Or(cmp.Compare(sign(w.digits), sign(digits)), sign(digits)*cmp.Or(cmp.Compare(len(w.digits), len(digits)), strings.Compare(w.digits, digits))))
}

func (w whole) Equal(other ref.Val) ref.Val { return types.Bool(w.Compare(other) == types.IntZero) }

func (w whole) ConvertToType(t ref.Type) ref.Val {
	if t == types.StringType {
		return types.String(w.digits)
	}
	return w.Double.ConvertToType(t)
}

// negate is CEL's, and takes what only a whole can be the opposite of.
func negate(v ref.Val) ref.Val {
	switch n := v.(type) {
	case whole:
		if digits, negative := strings.CutPrefix(n.digits, "-"); negative {
			return number(digits)
		}
		return number("-" + n.digits)
	case types.Uint:
		return number("-" + strconv.FormatUint(uint64(n), 10))
	case traits.Negater:
		if v.Type().HasTrait(traits.NegatorType) {
			return n.Negate()
		}
	}
	return types.NoSuchOverloadErr()
}

// outcomes say whether an operator holds when its left side is less, the same, or more.
var outcomes = map[string][3]types.Bool{
	operators.Less: {true, false, false}, operators.LessEquals: {true, true, false}, operators.Equals: {false, true, false},
	operators.Greater: {false, false, true}, operators.GreaterEquals: {false, true, true}, operators.NotEquals: {true, false, true},
}

// compareWholes lets a whole stand on the right too, where CEL's own numbers would not know it.
func compareWholes(step interpreter.InterpretableV2) (interpreter.InterpretableV2, error) {
	call, ok := step.(interpreter.InterpretableCall)
	if !ok {
		return step, nil
	}
	function := call.Function()
	if function == operators.Negate {
		return interpreter.NewCall(call.ID(), function, call.OverloadID(), call.Args(), func(args ...ref.Val) ref.Val { return negate(args[0]) }), nil
	}
	holds, compares := outcomes[function]
	if !compares {
		return step, nil
	}
	return interpreter.NewCall(call.ID(), function, call.OverloadID(), call.Args(), func(args ...ref.Val) ref.Val {
		a, b, direction := args[0], args[1], types.IntOne
		if _, ok := b.(whole); ok {
			a, b, direction = b, a, types.IntNegOne
		}
		if function == operators.Equals || function == operators.NotEquals {
			return types.Bool((types.Equal(a, b) == types.True) == bool(holds[1]))
		}
		left, ok := a.(traits.Comparer)
		if !ok {
			return types.NoSuchOverloadErr()
		}
		result := left.Compare(b)
		if order, ok := result.(types.Int); ok {
			return holds[1+order*direction]
		}
		return result
	}), nil
}
