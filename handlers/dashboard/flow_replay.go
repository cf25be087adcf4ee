package dashboard

import (
	"cmp"
	"net/url"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/dispatcher"
	"hookline/handlers"
	"hookline/internal/editor"
	"hookline/models"
	"hookline/views"
)

func readFlowWindow(c *fiber.Ctx, flow *models.Flow, values url.Values) (models.WindowFilter, error) {
	form := &editor.Reader{Values: values}
	span, err := window(c, values)
	filter := models.WindowFilter{FlowID: flow.ID, Window: span, EventTypes: form.List("eventTypes"), OnlyMissing: form.On("onlyMissing")}
	return filter, cmp.Or(err, form.Err)
}

// countFlowWindow offers the last day at first, and counts the window that is then asked for.
func (p *pages) countFlowWindow(c *fiber.Ctx, flow *models.Flow) error {
	f := filters(c)
	if !f.Values.Has("startTime") {
		const picker = "2006-01-02T15:04"
		end := p.d.Now().Add(time.Minute).Time().In(viewer(c).Zone)
		return p.flowReplay(c, flow, nil, views.Form{Values: url.Values{
			"startTime": {end.AddDate(0, 0, -1).Format(picker)}, "endTime": {end.Format(picker)}, "onlyMissing": {"on"},
		}})
	}
	filter, err := readFlowWindow(c, flow, f.Values)
	if err == nil {
		var count dispatcher.WindowCount
		if count, err = p.d.CountWindow(c.UserContext(), handlers.Actor(c), filter); err == nil {
			return p.flowReplay(c, flow, &count, f)
		}
	}
	if !mendable(c, err, &f) {
		return err
	}
	return p.flowReplay(c, flow, nil, f)
}

func (p *pages) replayFlowWindow(c *fiber.Ctx, flow *models.Flow) error {
	filter, err := readFlowWindow(c, flow, posted(c))
	if err == nil {
		var replay *models.Replay
		if replay, err = p.d.ReplayWindow(c.UserContext(), handlers.Actor(c), filter); err == nil {
			return redirect(c, views.ReplayPath(replay.ID), "")
		}
	}
	return refuse(c, err, func(c *fiber.Ctx, f views.Form) error { return p.flowReplay(c, flow, nil, f) })
}

func (p *pages) flowReplay(c *fiber.Ctx, flow *models.Flow, count *dispatcher.WindowCount, f views.Form) error {
	state, err := p.flowState(c, flow)
	if err != nil {
		return err
	}
	return Render(c, views.FlowReplay(state, count, f))
}
