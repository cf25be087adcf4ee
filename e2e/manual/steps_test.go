package manual

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/steps"
	"hookline/models"
)

func TestTheTableOfStepsHasEveryKindWithItsFields(t *testing.T) {
	type entry struct {
		fields string
		gives  bool
	}
	listed, all := map[string]entry{}, map[string]entry{}
	for _, row := range rows(section(t, stepsPage, "Kinds of step")) {
		fields := strings.ReplaceAll(row[1], "`", "")
		if other, same := strings.CutPrefix(fields, "Those of "); same {
			fields = listed[other].fields
		}
		listed[row[0]] = entry{fields, row[3] != ""}
	}
	for _, kind := range steps.Kinds() {
		var names []string
		for _, field := range kind.Fields {
			names = append(names, field.Name)
		}
		all[kind.Type] = entry{strings.Join(names, ", "), kind.Gives}
	}
	if !maps.Equal(listed, all) {
		t.Errorf("the table has\n%v\nand the code\n%v", listed, all)
	}
}

func TestTheExampleScriptGivesTheResultShown(t *testing.T) {
	shop, _ := newShop(t)
	text := section(t, stepsPage, "Scripts")
	flow := shop.Post("/flows", `{"name":"Sections","eventTypes":["*"],"steps":[{"type":"transform","script":`+rig.Quote(blocks(t, text, "js")[0])+`}]}`).Want(http.StatusCreated)
	shop.Post("/flows/"+flow.Text("id")+"/test", `{"data":`+exampleOrder(t)+`}`).Has("steps.0.output", strings.TrimSpace(blocks(t, text, "json")[0]))
}

func TestTheTableOfOutcomesHasEveryCodeAndWhetherItIsRetried(t *testing.T) {
	var listed []models.ErrorCode
	for _, row := range rows(section(t, "docs/delivery.md", "Outcomes")) {
		code := models.ErrorCode(row[1])
		if listed = append(listed, code); code.Retried() != (row[2] == "yes") {
			t.Errorf("the table says %q to retries of %s", row[2], code)
		}
	}
	if all := slices.Sorted(slices.Values(models.ErrorCodes())); !slices.Equal(slices.Sorted(slices.Values(listed)), all) {
		t.Errorf("the table has %v, and the code %v", listed, all)
	}
}
