package condition

import (
	"strings"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/common/types/traits"
	"cel.dev/cel-go/interpreter"
)

const (
	// maxCost is in CEL's units: about one operation, or ten bytes of text.
	// Conditions run while a publisher waits.
	maxCost      = 100_000
	bytesPerCost = 10
	maxText      = maxCost * bytesPerCost
	// maxValues and maxDepth leave room for the largest event.
	maxValues = 2 << 20
	maxDepth  = 512
	maxRegex  = 500
)

// limits bound a program's steps, and the size of each value that it builds.
func limits() []cel.ProgramOption {
	// By default CEL takes any value more than five levels deep for too large.
	sizes := types.NewSizeCalculator(types.SizeCalculatorMaxDepth(maxDepth), types.SizeCalculatorMaxTraversal(maxValues))
	return []cel.ProgramOption{
		cel.CostTracking(sizeCosts{}), cel.CostLimit(maxCost),
		cel.MemoryTracking(types.MemoryTrackerSizeCalculator(sizes)), cel.MemoryLimit(maxValues),
		cel.CustomDecoratorV2(boundGrowth),
	}
}

// sizeCosts charges by size for the calls whose types are known only at run
// time, which is most calls on data. CEL would charge 1, and so let a text or a
// list double again and again.
type sizeCosts struct{}

func (sizeCosts) CallCost(function, overload string, args []ref.Val, _ ref.Val) *uint64 {
	if overload != "" || function == "size" {
		return nil
	}
	cost := uint64(1)
	for _, arg := range args {
		switch v := arg.(type) {
		case types.String:
			cost += uint64(len(v) / bytesPerCost)
		case types.Bytes:
			cost += uint64(len(v) / bytesPerCost)
		case traits.Lister:
			size, _ := v.Size().(types.Int)
			cost += uint64(size)
		}
	}
	return &cost
}

// CEL charges for a call after making it. These can multiply the size of their
// arguments, so they are replaced by versions that look first.
var growing = map[string]func(args ...ref.Val) ref.Val{"replace": replace, "join": join}

func boundGrowth(step interpreter.InterpretableV2) (interpreter.InterpretableV2, error) {
	call, ok := step.(interpreter.InterpretableCall)
	if !ok || growing[call.Function()] == nil {
		return step, nil
	}
	return interpreter.NewCall(call.ID(), call.Function(), call.OverloadID(), call.Args(), growing[call.Function()]), nil
}

func textTooLong() ref.Val {
	return types.NewErr("the condition builds a text longer than the limit of %d bytes", maxText)
}

func replace(args ...ref.Val) ref.Val {
	text, ok1 := args[0].(types.String)
	from, ok2 := args[1].(types.String)
	to, ok3 := args[2].(types.String)
	limit, ok4 := types.Int(-1), true
	if len(args) > 3 {
		limit, ok4 = args[3].(types.Int)
	}
	if !ok1 || !ok2 || !ok3 || !ok4 {
		return types.NoSuchOverloadErr()
	}
	count := strings.Count(string(text), string(from))
	if limit >= 0 {
		count = min(count, int(limit))
	}
	if len(text)+count*(len(to)-len(from)) > maxText {
		return textTooLong()
	}
	return types.String(strings.Replace(string(text), string(from), string(to), count))
}

func join(args ...ref.Val) ref.Val {
	list, ok := args[0].(traits.Lister)
	var separator types.String
	if ok && len(args) > 1 {
		separator, ok = args[1].(types.String)
	}
	if !ok {
		return types.NoSuchOverloadErr()
	}
	var items []string
	for it, size := list.Iterator(), 0; it.HasNext() == types.True; {
		item, ok := it.Next().(types.String)
		if !ok {
			return types.NoSuchOverloadErr()
		}
		if size += len(item) + len(separator); size > maxText {
			return textTooLong()
		}
		items = append(items, string(item))
	}
	return types.String(strings.Join(items, string(separator)))
}
