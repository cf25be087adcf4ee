package manual

import (
	"strings"
	"testing"

	"hookline/e2e/rig"
)

const (
	flowsPage     = "docs/flows.md"
	templatesPage = "docs/templates.md"
	stepsPage     = "docs/steps.md"
)

func newShop(t *testing.T) (*rig.Client, *rig.Receiver) {
	t.Parallel()
	return rig.Start(t, rig.SQLite(t)).Account("Shop"), rig.NewReceiver(t)
}

// exampleOrder is the event data that the pages' examples share.
func exampleOrder(t *testing.T) string {
	return blocks(t, section(t, templatesPage, "A JSON body"), "json")[0]
}

func TestEachExampleOfSuccessWhenTellsAGoodAnswerFromABadOne(t *testing.T) {
	shop, receiver := newShop(t)
	for condition := range strings.Lines(blocks(t, section(t, flowsPage, "Judging the answer"), "cel")[0]) {
		path := "/flows/" + shop.Flow(receiver.URL, `"successWhen":`+rig.Quote(condition)) + "/test"
		shop.Post(path, `{"dryRun":true,"responses":{"request":{"headers":{"Content-Type":"application/json"},"body":{}}}}`).Has("success", "true")
		shop.Post(path, `{"dryRun":true,"responses":{"request":{"status":400}}}`).Has("errorCode", "HTTP_STATUS")
	}
}

func TestEachExampleConditionRunsOnAnOrder(t *testing.T) {
	shop, receiver := newShop(t)
	for condition := range strings.Lines(blocks(t, section(t, flowsPage, "Conditions"), "cel")[0]) {
		shop.Flow(receiver.URL, `"name":`+rig.Quote(condition), `"condition":`+rig.Quote(condition))
	}
	event := shop.Publish("order.completed", exampleOrder(t))
	// The last one depends on the hour.
	verdicts := shop.Get("/events/"+event.Text("id")).Has("flows.0.matches", "true", "flows.1.matches", "true", "flows.2.matches", "false", "flows.3.matches", "true")
	if strings.Contains(verdicts.Body, "could not be evaluated") {
		t.Error(verdicts.Body)
	}
}
