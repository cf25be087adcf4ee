package manual

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/template"
)

func TestEachExampleTemplateGivesTheBodyShown(t *testing.T) {
	shop, receiver := newShop(t)
	for title, format := range map[string]string{"A JSON body": "json", "Lists": "json", "Formats": "xml"} {
		example := blocks(t, section(t, templatesPage, title), format)
		source, want := example[len(example)-2], example[len(example)-1]
		flow := shop.Flow(receiver.URL, `"bodyFormat":"`+format+`"`, `"body":`+rig.Quote(source))
		shop.Post("/flows/"+flow+"/test", `{"data":`+exampleOrder(t)+`}`)
		if got := receiver.Next().Body; strings.TrimSpace(got) != strings.TrimSpace(want) {
			t.Errorf("%s: the receiver got %s", title, got)
		}
	}
}

func TestTheTableOfPathsIsCompleteAndEachOneSaves(t *testing.T) {
	shop, receiver := newShop(t)
	text := section(t, templatesPage, "Paths")
	for _, path := range template.Variables() {
		if !strings.Contains(text, "`"+path+"`") {
			t.Errorf("the table lacks %s", path)
		}
	}
	for _, path := range regexp.MustCompile("`(trigger\\.[^`]+)`").FindAllStringSubmatch(text, -1) {
		shop.Flow(receiver.URL, `"body":`+rig.Quote(`"{{`+path[1]+`}}"`))
	}
}

func TestTheTableOfFiltersIsCompleteAndEachExampleHolds(t *testing.T) {
	shop, receiver := newShop(t)
	var listed, all []string
	for _, row := range rows(section(t, templatesPage, "Filters")) {
		call, value, want := row[0], row[1], row[2]
		name, _, _ := strings.Cut(call, ":")
		listed = append(listed, name)
		flow := shop.Flow(receiver.URL, `"body":`+rig.Quote(`"{{trigger.data.value | `+call+`}}"`))
		shop.Post("/flows/"+flow+"/test", `{"dryRun":true,"data":{"value":`+value+`}}`).Has("request.body", want)
	}
	for _, filter := range template.Filters() {
		all = append(all, filter.Name)
	}
	if !slices.Equal(listed, all) {
		t.Errorf("the table has %v, and the code %v", listed, all)
	}
}

func TestTheTableOfFormatsIsCompleteWithEachContentType(t *testing.T) {
	var listed []template.Format
	for _, row := range rows(section(t, templatesPage, "Formats")) {
		format := template.Format(row[0])
		if listed = append(listed, format); strings.TrimPrefix(row[3], "None") != format.ContentType() {
			t.Errorf("%s is sent as %q, not %s", format, format.ContentType(), row[3])
		}
	}
	if !slices.Equal(listed, template.Formats()) {
		t.Errorf("the table has %v, and the code %v", listed, template.Formats())
	}
}
