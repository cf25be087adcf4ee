package flows

import (
	"strings"

	"hookline/dispatcher"
	"hookline/internal/problem"
	"hookline/internal/template"
	"hookline/models"
)

// checkNodes refuses a flow that a node of the release before would crash on or
// misread, for as long as one of those still runs.
func checkNodes(conn *models.Conn, c *checked) error {
	if !c.needsNewNodes() {
		return nil
	}
	older, err := conn.OlderNodes(dispatcher.DeadAfter)
	if err != nil || len(older) == 0 {
		return err
	}
	return problem.Conflict("upgrade_under_way", "Hookline is being upgraded, and some of its nodes cannot run steps, filters or body formats yet. Save this flow again once the upgrade is over.")
}

func (c *checked) needsNewNodes() bool {
	config := &c.config
	if config.Steps != nil || config.BodyFormat != template.JSON || config.SuccessWhen != "" || strings.Contains(string(config.Condition), "trigger") {
		return true
	}
	for _, text := range c.compiled.Texts {
		if text.Filtered() {
			return true
		}
	}
	body := c.compiled.Body
	return body != nil && (body.Filtered() || len(body.Reads()) > 0 || strings.Contains(config.Body, `"$item"`))
}
