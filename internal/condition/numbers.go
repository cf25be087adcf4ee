package condition

import (
	"math"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/overloads"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/common/types/traits"
	"cel.dev/cel-go/interpreter"
)

// JSON has one kind of number, and a total is 71 in one order and 71.50 in the
// next. CEL keeps integers and decimals apart, so its arithmetic is replaced by
// this, which mixes them.
var arithmetic = map[string]func(a, b ref.Val) ref.Val{
	operators.Add:      apply(traits.Adder.Add),
	operators.Subtract: apply(traits.Subtractor.Subtract),
	operators.Multiply: apply(traits.Multiplier.Multiply),
	operators.Divide:   divide,
	operators.Modulo:   modulo,
}

func apply[T any](operation func(T, ref.Val) ref.Val) func(a, b ref.Val) ref.Val {
	return func(a, b ref.Val) ref.Val {
		if operand, ok := a.(T); ok {
			return operation(operand, b)
		}
		return types.NoSuchOverloadErr()
	}
}

// divide keeps the remainder: 7 / 2 is 3.5.
func divide(a, b ref.Val) ref.Val {
	x, xIsInt := a.(types.Int)
	if y, yIsInt := b.(types.Int); xIsInt && yIsInt && y != 0 && x%y != 0 {
		return types.Double(x) / types.Double(y)
	}
	return apply(traits.Divider.Divide)(a, b)
}

func modulo(a, b ref.Val) ref.Val {
	x, xIsDouble := a.(types.Double)
	if y, yIsDouble := b.(types.Double); xIsDouble && yIsDouble {
		return types.Double(math.Mod(float64(x), float64(y)))
	}
	return apply(traits.Modder.Modulo)(a, b)
}

func isNumber(v ref.Val) bool {
	return v != nil && (v.Type() == types.IntType || v.Type() == types.DoubleType || v.Type() == types.UintType)
}

// loosenNumbers wraps the number literals of arithmetic in dyn(), so that the
// checker does not infer from data.total * 2 that the total is an integer.
func loosenNumbers(tree *ast.AST) {
	factory, id := ast.NewExprFactory(), ast.MaxID(tree)
	ast.PostOrderVisit(tree.Expr(), ast.NewExprVisitor(func(e ast.Expr) {
		if e.Kind() != ast.CallKind || arithmetic[e.AsCall().FunctionName()] == nil {
			return
		}
		for _, arg := range e.AsCall().Args() {
			if arg.Kind() == ast.LiteralKind && isNumber(arg.AsLiteral()) {
				id++
				arg.SetKindCase(factory.NewCall(arg.ID(), overloads.TypeConvertDyn, factory.NewLiteral(id, arg.AsLiteral())))
			}
		}
	}))
}

func mixNumbers(step interpreter.InterpretableV2) (interpreter.InterpretableV2, error) {
	call, ok := step.(interpreter.InterpretableCall)
	if !ok || arithmetic[call.Function()] == nil {
		return step, nil
	}
	operation := arithmetic[call.Function()]
	return interpreter.NewCall(call.ID(), call.Function(), call.OverloadID(), call.Args(), func(args ...ref.Val) ref.Val {
		a, b := args[0], args[1]
		if isNumber(a) && isNumber(b) && (a.Type() != b.Type() || a.Type() == types.DoubleType) {
			a, b = a.ConvertToType(types.DoubleType), b.ConvertToType(types.DoubleType)
		}
		return operation(a, b)
	}), nil
}
