package orders

import (
	"fmt"
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/ids"
)

func TestPartnerReportsWithTheIDOfAnyRequestOfTheExecution(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		p.shop.Patch(p.flow, fmt.Sprintf(`{"eventTypes":["order.completed"],"steps":[{"type":"http","url":%[1]q},{"type":"webhook","url":%[1]q}]}`, p.receiver.URL))
		first := p.sell("A-1")
		second := sale{p, "A-1", p.receiver.Await(2)[1].Text("event.id")}

		applied(second.fiscal("authorized"))
		first.fiscal("authorized").Want(http.StatusAccepted).Has("duplicate", "true")
		applied(first.kitchen("ready"))
		refused(sale{p, "A-1", ids.Sibling(first.eventID, 2)}.fiscal("authorized"), http.StatusBadRequest, "unknown_event")
	})
}
