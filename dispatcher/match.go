package dispatcher

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hookline/internal/condition"
	"hookline/models"
)

// Miss names the first test of a flow that an event does not pass. It is empty for a match.
type Miss string

// The tests, in the order in which they run. Each is named for the flow's field.
const (
	MissType      Miss = "eventTypes"
	MissStore     Miss = "storeCodes"
	MissVendor    Miss = "vendors"
	MissChannel   Miss = "channels"
	MissCondition Miss = "condition"
)

// matcher tests one event against flows.
type matcher struct {
	event *models.Event
	input *condition.Input
}

// test returns no Miss and an error when the condition cannot be evaluated: that
// makes a failed execution, so that the event is not dropped in silence.
func (m *matcher) test(f *flow) (Miss, error) {
	if miss := m.filter(f); miss != "" {
		return miss, nil
	}
	return m.condition(f)
}

// filter runs the tests that cost next to nothing.
func (m *matcher) filter(f *flow) Miss {
	config, e := &f.Config, m.event
	allows := func(list []string, value string) bool { return len(list) == 0 || slices.Contains(list, value) }
	switch {
	case !models.TypeMatches(config.EventTypes, e.Type):
		return MissType
	case !allows(config.StoreCodes, e.StoreCode):
		return MissStore
	case !allows(config.Vendors, e.Vendor):
		return MissVendor
	case !allows(config.Channels, e.Channel):
		return MissChannel
	}
	return ""
}

func (m *matcher) condition(f *flow) (Miss, error) {
	if f.Condition == nil {
		return "", nil
	}
	if m.input == nil {
		m.input = conditionInput(m.event)
	}
	holds, err := f.Condition.Eval(m.input)
	if err == nil && !holds {
		return MissCondition, nil
	}
	return "", err
}

func conditionInput(e *models.Event) *condition.Input {
	return condition.NewInput(condition.Event{
		ID: e.ID, Type: e.Type, CreatedAt: e.CreatedAt.Time(), EntityID: e.EntityID,
		StoreCode: e.StoreCode, Vendor: e.Vendor, Channel: e.Channel, Data: e.Data,
	})
}

// Verdict says whether a flow, as it is today, matches an event.
type Verdict struct {
	FlowID, FlowName string
	Matches          bool
	Miss             Miss
	// Deleted marks a flow that is gone, and is listed for its executions.
	Deleted bool
	// Reason is a sentence for people.
	Reason string
	// Executions are the flow's executions of the event, oldest first.
	Executions []*models.Execution
}

// Explain gives the verdict of each of the account's flows on an event, and then
// the deleted flows that took it.
func (d *Dispatcher) Explain(ctx context.Context, event *models.Event) ([]Verdict, error) {
	conn := d.DB.Read(ctx)
	account, err := d.readAccount(conn, event.AccountID)
	if err != nil {
		return nil, err
	}
	executions, err := conn.ExecutionsOfEvents(models.OfAccount(account.id), []string{event.ID})
	if err != nil {
		return nil, err
	}
	byFlow := map[string][]*models.Execution{}
	for _, e := range executions {
		byFlow[e.FlowID] = append(byFlow[e.FlowID], e)
	}
	m := matcher{event: event}
	verdicts := make([]Verdict, len(account.flows))
	for i, f := range account.flows {
		if f.Condition == nil {
			verdicts[i] = m.verdict(f)
		} else if err := d.CPU.Run(ctx, func() error { verdicts[i] = m.verdict(f); return nil }); err != nil {
			return nil, err
		}
		verdicts[i].Executions = byFlow[f.ID]
		if verdicts[i].Matches && len(byFlow[f.ID]) == 0 {
			verdicts[i].Reason = "It matches today, but the flow was made or changed after this event. Replay the time window to send it."
		}
		delete(byFlow, f.ID)
	}
	if len(byFlow) == 0 {
		return verdicts, nil
	}
	deleted, err := conn.FlowsByID(models.OfAccount(account.id), slices.Collect(maps.Keys(byFlow)))
	for i := range deleted {
		f := &deleted[i]
		verdicts = append(verdicts, Verdict{FlowID: f.ID, FlowName: f.Name, Deleted: true, Reason: "The flow has since been deleted.", Executions: byFlow[f.ID]})
	}
	return verdicts, err
}

func (m *matcher) verdict(f *flow) Verdict {
	miss, err := m.test(f)
	v := Verdict{FlowID: f.ID, FlowName: f.Name, Matches: miss == "" && err == nil, Miss: miss}
	outside := func(what, value string, list []string) string {
		has := fmt.Sprintf("The event's %s is %s", what, value)
		if value == "" {
			has = "The event has no " + what
		}
		return fmt.Sprintf("%s, and the flow takes only %s.", has, strings.Join(list, ", "))
	}
	switch {
	case err != nil:
		v.Miss, v.Reason = MissCondition, "The condition could not be evaluated, which makes a failed execution: "+err.Error()
	case miss == MissType:
		v.Reason = outside("type", m.event.Type, f.Config.EventTypes)
	case miss == MissStore:
		v.Reason = outside("store", m.event.StoreCode, f.Config.StoreCodes)
	case miss == MissVendor:
		v.Reason = outside("vendor", m.event.Vendor, f.Config.Vendors)
	case miss == MissChannel:
		v.Reason = outside("channel", m.event.Channel, f.Config.Channels)
	case miss == MissCondition:
		v.Reason = "The condition is false for this event: " + condition.InWords(string(f.Config.Condition))
	default:
		v.Reason = "The event passes all of the flow's filters."
	}
	return v
}
