package manual

import (
	"regexp"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/template"
)

const flowsPage = "docs/flows.md"

func newShop(t *testing.T) (*rig.Client, *rig.Receiver) {
	t.Parallel()
	return rig.Start(t, rig.SQLite(t)).Account("Shop"), rig.NewReceiver(t)
}

func TestTheTemplateExampleGivesTheBodyShown(t *testing.T) {
	shop, receiver := newShop(t)
	example := blocks(t, section(t, flowsPage, "Templates"), "json")
	shop.Flow(receiver.URL, `"body":`+rig.Quote(example[1]))
	shop.Send(example[0])
	if got := receiver.Next().Body; got != strings.TrimSpace(example[2]) {
		t.Errorf("the receiver got %s", got)
	}
}

func TestTheTableOfPathsIsCompleteAndEachOneSaves(t *testing.T) {
	shop, receiver := newShop(t)
	text := section(t, flowsPage, "Templates")
	for _, path := range template.Variables() {
		if !strings.Contains(text, "`"+path+"`") {
			t.Errorf("the table lacks %s", path)
		}
	}
	for _, path := range regexp.MustCompile("`(trigger\\.[^`]+)`").FindAllStringSubmatch(text, -1) {
		shop.Flow(receiver.URL, `"body":`+rig.Quote(`"{{`+path[1]+`}}"`))
	}
}

func TestEachExampleConditionRunsOnAnOrder(t *testing.T) {
	shop, receiver := newShop(t)
	for condition := range strings.Lines(blocks(t, section(t, flowsPage, "Conditions"), "cel")[0]) {
		shop.Flow(receiver.URL, `"name":`+rig.Quote(condition), `"condition":`+rig.Quote(condition))
	}
	event := shop.Publish("order.completed", blocks(t, section(t, flowsPage, "Templates"), "json")[0])
	// The last one depends on the hour.
	verdicts := shop.Get("/events/"+event.Text("id")).Has("flows.0.matches", "true", "flows.1.matches", "true", "flows.2.matches", "false", "flows.3.matches", "true")
	if strings.Contains(verdicts.Body, "could not be evaluated") {
		t.Error(verdicts.Body)
	}
}
