package dashboard

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
	"hookline/views"
)

func (p *pages) searchRoutes() []handlers.Route {
	return []handlers.Route{get("/search", handlers.SignedIn, p.search)}
}

var uuidInText = regexp.MustCompile(`(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

// searchReadings are the ids that pasted text may mean: itself, then itself without
// the punctuation of a sentence, then a UUID inside it.
func searchReadings(text string) []string {
	readings := []string{input.ID(text), input.ID(strings.Trim(input.Trim(text), "#\"'`“”‘’<>()[].,;:")), input.ID(uuidInText.FindString(text))}
	return slices.DeleteFunc(slices.Compact(readings), func(id string) bool { return id == "" })
}

// search covers every account that the user may read, whichever is switched to.
func (p *pages) search(c *fiber.Ctx) error {
	conn, scope, text := p.read(c), handlers.Actor(c).Scope(), handlers.Label(c, "q")
	for _, id := range searchReadings(text) {
		path, err := ownPage(conn, scope, id)
		if err != nil {
			return err
		}
		if path != "" {
			return c.Redirect(path, fiber.StatusSeeOther)
		}
		found, err := conn.Search(scope, id)
		if err != nil {
			return err
		}
		if len(found.Events) > 0 {
			return p.showFound(c, id, found)
		}
	}
	return Render(c, views.NothingFound(text))
}

// ownPage returns the page of the execution or the flow with an id, or "".
func ownPage(conn *models.Conn, scope models.Scope, id string) (string, error) {
	if e, err := conn.ExecutionOfRequest(scope, id); err == nil {
		return views.ExecutionPath(e.ID), nil
	} else if !problem.IsNotFound(err) {
		return "", err
	}
	if _, err := conn.Flow(scope, id); !problem.IsNotFound(err) {
		return views.FlowPath(id), err
	}
	return "", nil
}

func (p *pages) showFound(c *fiber.Ctx, id string, found models.Found) error {
	names, err := p.names(c,
		handlers.Each(found.Executions, func(e *models.Execution) string { return e.FlowID }),
		handlers.Each(found.Events, func(e *models.Event) string { return e.AccountID }))
	if err != nil {
		return err
	}
	return Render(c, views.SearchResults(id, found, names))
}
