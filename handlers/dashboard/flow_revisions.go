package dashboard

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/problem"
	"hookline/models"
	"hookline/views"
)

const revisionsOnPage = 20

func (p *pages) flowRevisions(c *fiber.Ctx, flow *models.Flow) error {
	state, err := p.flowState(c, flow)
	if err != nil {
		return err
	}
	newest, cursorErr := revisionNumber(handlers.Query(c, "cursor"), flow.Revision)
	to, toErr := revisionNumber(handlers.Query(c, "to"), newest)
	from, fromErr := revisionNumber(handlers.Query(c, "from"), to-1)
	if err := cmp.Or(cursorErr, toErr, fromErr); err != nil {
		return err
	}
	comparison, err := p.compareRevisions(c, flow, from, to)
	if err != nil {
		return err
	}
	list, err := p.read(c).Revisions(flow.ID, newest, revisionsOnPage)
	if err != nil {
		return err
	}
	return Render(c, views.FlowRevisions(state, list, comparison))
}

func revisionNumber(text string, otherwise int) (int, error) {
	n, err := strconv.ParseInt(cmp.Or(text, strconv.Itoa(otherwise)), 10, 32)
	if err != nil {
		return 0, problem.NotFound("revision")
	}
	return int(n), nil
}

// compareRevisions reads two revisions. from is 0 for none.
func (p *pages) compareRevisions(c *fiber.Ctx, flow *models.Flow, from, to int) (_ *views.Comparison, err error) {
	comparison := &views.Comparison{}
	if comparison.To, err = p.read(c).Revision(flow.ID, to); err != nil || from == 0 {
		return comparison, err
	}
	comparison.From, err = p.read(c).Revision(flow.ID, from)
	return comparison, err
}

func (p *pages) restoreFlowRevision(c *fiber.Ctx) error {
	revision, err := revisionNumber(handlers.Param(c, "revision"), 0)
	if err != nil {
		return err
	}
	flow, err := p.flows.Restore(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id"), revision)
	if err != nil {
		return err
	}
	return redirect(c, views.FlowPath(flow.ID)+"/revisions", fmt.Sprintf("The flow has the settings of revision %d again.", revision))
}
