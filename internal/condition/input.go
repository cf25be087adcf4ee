package condition

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
	"cel.dev/cel-go/interpreter"
)

// Event is what a condition can read. Data is valid JSON.
type Event struct {
	ID, Type                             string
	CreatedAt                            time.Time
	EntityID, StoreCode, Vendor, Channel string
	Data                                 []byte
}

type field struct {
	name string
	kind *cel.Type
	get  func(*Event) ref.Val
}

var eventFields = []field{
	{"event.id", cel.StringType, func(e *Event) ref.Val { return types.String(e.ID) }},
	{"event.type", cel.StringType, func(e *Event) ref.Val { return types.String(e.Type) }},
	{"event.createdAt", cel.TimestampType, func(e *Event) ref.Val { return types.Timestamp{Time: e.CreatedAt.UTC()} }},
	{"event.entityId", cel.StringType, func(e *Event) ref.Val { return types.String(e.EntityID) }},
	{"event.storeCode", cel.StringType, func(e *Event) ref.Val { return types.String(e.StoreCode) }},
	{"event.vendor", cel.StringType, func(e *Event) ref.Val { return types.String(e.Vendor) }},
	{"event.channel", cel.StringType, func(e *Event) ref.Val { return types.String(e.Channel) }},
}

func eventField(name string) (field, bool) {
	for _, f := range eventFields {
		if f.name == name {
			return f, true
		}
	}
	return field{}, false
}

// Input is one event, ready for any number of conditions.
type Input struct {
	event Event
	once  sync.Once
	data  ref.Val
}

// NewInput is cheap: the data is parsed when a condition first reads it.
func NewInput(e Event) *Input { return &Input{event: e} }

func parse(text []byte) ref.Val {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var data any
	if err := decoder.Decode(&data); err != nil {
		return types.NewErr("the event's data is not valid JSON")
	}
	return toValue(data)
}

// toValue converts everything at once, because CEL remembers the size only of a
// value that is its own.
func toValue(value any) ref.Val {
	switch v := value.(type) {
	case map[string]any:
		members := make(map[ref.Val]ref.Val, len(v))
		for key, member := range v {
			members[types.String(key)] = toValue(member)
		}
		return types.NewRefValMap(types.DefaultTypeAdapter, members)
	case []any:
		items := make([]ref.Val, len(v))
		for i, item := range v {
			items[i] = toValue(item)
		}
		return types.NewRefValList(types.DefaultTypeAdapter, items)
	case json.Number:
		return number(string(v))
	}
	return types.DefaultTypeAdapter.NativeToValue(value)
}

// Moment is what a flow has at one step. Each of its values is JSON.
type Moment struct {
	// RequestID is trigger.event.id, which is otherwise the event's own id.
	RequestID      string
	Steps          map[string][]byte
	Item, Response []byte
	Index          int
}

type activation struct {
	*Input
	at    *Moment
	reads []Read
	// parsed keeps what has been asked for, since a loop asks again and again.
	parsed map[string]ref.Val
}

func (*activation) Parent() interpreter.Activation { return nil }

func (a *activation) dataValue() ref.Val {
	a.once.Do(func() { a.data = parse(a.event.Data) })
	return a.data
}

func (a *activation) remembered(name string, value func() ref.Val) (ref.Val, bool) {
	if a.parsed == nil {
		a.parsed = map[string]ref.Val{}
	}
	if a.parsed[name] == nil {
		a.parsed[name] = value()
	}
	return a.parsed[name], true
}

func object(members map[string]ref.Val) ref.Val {
	byKey := make(map[ref.Val]ref.Val, len(members))
	for key, member := range members {
		byKey[types.String(key)] = member
	}
	return types.NewRefValMap(types.DefaultTypeAdapter, byKey)
}

// trigger is the event by the names that templates use.
func (a *activation) trigger() ref.Val {
	e := &a.event
	return object(map[string]ref.Val{"data": a.dataValue(), "event": object(map[string]ref.Val{
		"id": types.String(cmp.Or(a.at.RequestID, e.ID)), "sourceId": types.String(e.ID),
		"type": types.String(e.Type), "createdAt": types.Timestamp{Time: e.CreatedAt.UTC()},
	})})
}

// steps parses only the outputs that the expression can reach.
func (a *activation) steps() ref.Val {
	members := map[string]ref.Val{}
	for id, output := range a.at.Steps {
		if slices.ContainsFunc(a.reads, func(r Read) bool { return r.Step == id || r.Step == "" }) {
			members[id] = parse(output)
		}
	}
	return object(members)
}

func (a *activation) ResolveName(name string) (any, bool) {
	switch name {
	case "data":
		return a.dataValue(), true
	case "trigger":
		return a.remembered(name, a.trigger)
	case "steps":
		return a.remembered(name, a.steps)
	case "item":
		return a.remembered(name, func() ref.Val { return parse(a.at.Item) })
	case "response":
		return a.remembered(name, func() ref.Val { return parse(a.at.Response) })
	case "index":
		return types.Int(a.at.Index), true
	case "event":
		// An empty field is left out, so that has(event.storeCode) means something.
		fields := map[string]any{}
		for _, f := range eventFields {
			if value := f.get(&a.event); value != types.String("") {
				fields[f.name[len("event."):]] = value
			}
		}
		return fields, true
	}
	if f, ok := eventField(name); ok {
		return f.get(&a.event), true
	}
	return nil, false
}
