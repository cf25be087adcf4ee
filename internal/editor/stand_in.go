package editor

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hookline/internal/steps"
)

var plausibleCode = regexp.MustCompile(`^(0|[1-5]\d{0,2})$`)

var harmless = map[steps.Control]string{steps.Condition: "true", steps.ListPicker: "{{trigger.data.no_list}}"}

// StandIn replaces a step that cannot be compiled with one that can, which has the
// same id and the same steps inside. The preview can then go on past it.
func StandIn(list []steps.Step, id string) {
	for s := range steps.Within(&list) {
		if s.ID != id {
			continue
		}
		stand := s.Kind().Starter
		stand.ID, stand.Type, stand.Sensitive = s.ID, s.Type, s.Sensitive
		for i, route := range s.StatusRoutes {
			if route.StatusCode == nil || !plausibleCode.MatchString(strconv.Itoa(*route.StatusCode)) || slices.ContainsFunc(stand.StatusRoutes, func(r steps.Route) bool { return *r.StatusCode == *route.StatusCode }) {
				route.StatusCode = new(100 + i)
			}
			stand.StatusRoutes = append(stand.StatusRoutes, steps.Route{StatusCode: route.StatusCode})
		}
		for i, own := range stand.Lists() {
			*own.Steps = *s.Lists()[i].Steps
		}
		for _, f := range s.Kind().Fields {
			if f.Required && strings.TrimSpace(*f.Text(&stand)) == "" {
				*f.Text(&stand) = cmp.Or(harmless[f.Control], "stand.in")
			}
		}
		*s.Step = stand
		return
	}
}
