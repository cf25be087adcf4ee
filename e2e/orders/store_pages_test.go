package orders

import (
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestStoreIsAddedEditedClosedAndRemovedInTheBrowser(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		moveTo(t, n, "2037-06-10T15:00:00Z")
		p := newPartner(n.Account("Shop"))
		v := n.SignIn(models.RoleMerchant, p.shop.AccountID)
		form := v.Get("/stores").Has("No stores yet").Follow("New store").
			Submit("Add store", "name", "São João", "code", " centro ", "timezone", "Brazil").Want(http.StatusBadRequest).Has("Time zone must be")
		form = form.Submit("Add store", "timezone", "America/Sao_Paulo", "fiscalConfig", `{"rate":0.10,}`).Want(http.StatusBadRequest).Has("comma")
		path := form.Submit("Add store", "fiscalConfig", `{"rate": 0.10}`).Want(http.StatusOK).Has("No day has closed yet").Path
		v.Get("/stores/new").Submit("Add store", "name", "Twin", "code", "centro").Want(http.StatusConflict).Has("São João already has this code")
		v.Get(path).Follow("Edit").Submit("Save", "vendor", "acme").Want(http.StatusOK)
		p.shop.Get("/stores/centro").Has("name", "São João", "vendor", "acme", "closesAt", "04:00", "fiscalConfig", `{"rate":0.10}`)

		applied(p.sell("A-1").fiscal("authorized"))
		p.sell("A-2").cancel()
		n.Clock.Advance(time.Minute)
		wantSoFar := func(page rig.Page, want string) rig.Page {
			t.Helper()
			if got := page.Text(".standing dd"); got != want {
				t.Errorf("the open day has %q, want %q", got, want)
			}
			return page
		}
		page := wantSoFar(v.Get(path), "2 1 1 0").Submit("Close day").Want(http.StatusOK).
			Has("Wed 10 Jun 2037 is closed, with 2 completed orders.", "by "+v.Email)
		page.Submit("Close day").Want(http.StatusConflict).Has("has not begun").
			Submit("Close day", "businessDayDate", "2037-06-10").Want(http.StatusConflict).Has("already closed")
		p.sell("A-3")
		wantSoFar(v.Get(path), "1 0 0 0").Has("Thu 11 Jun 2037, so far").Follow("Orders").Has("A-3", "São João")
		wantDays(t, p.shop, "centro", "closedBy", v.Email)

		v.Get(path).Submit("Remove").Has("No stores yet")
	})
}
