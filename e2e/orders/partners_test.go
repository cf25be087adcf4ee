package orders

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestPartnerKeyIsShownOnceAndRotatesWithAnOverlap(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s, first := p.sell("A-1"), p.key
		if read := p.shop.Get("/partners/"+p.id).Body + p.shop.Get("/partners").Body; strings.Contains(read, first) {
			t.Errorf("the key came back in %s", read)
		}
		statusWith := func(key string) rig.Answer { return p.post(kitchenPath, s.body("ready"), "x-api-key", key) }
		rotate := func(body string) string {
			return p.shop.Post("/partners/"+p.id+"/rotate-key", body).Want(http.StatusOK).Text("apiKey")
		}
		statusWith("").Want(http.StatusUnauthorized)
		says(t, statusWith(p.shop.Key).Want(http.StatusUnauthorized), "partner's own key")
		p.shop.Do(http.MethodGet, "/flows", "", "Authorization", "Bearer "+first).Want(http.StatusUnauthorized)

		second := rotate(`{"overlapSeconds":600}`)
		statusWith(first).Want(http.StatusAccepted)
		statusWith(second).Want(http.StatusAccepted)
		n.Clock.Advance(10 * time.Minute)
		statusWith(first).Want(http.StatusUnauthorized)

		third := rotate(`{"overlapSeconds":0}`)
		statusWith(second).Want(http.StatusUnauthorized)
		statusWith(third).Want(http.StatusAccepted)
		p.shop.Post("/partners/"+p.id+"/rotate-key", `{"overlapSeconds":-1}`).Want(http.StatusBadRequest).Has("error.field", "overlapSeconds")
	})
}

func TestDisabledPartnerIsRefusedAndItsDeliveriesWait(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		p, other := newPartner(shop), newPartner(shop)
		p.patch(`{"enabled":false}`).Want(http.StatusOK).Has("enabled", "false", "name", "Partner")
		s := p.sell("A-1")
		other.receiver.Next()
		refused(s.kitchen("ready"), http.StatusForbidden, "partner_disabled")
		shop.Get("/executions/"+s.eventID).Has("status", "waiting")

		p.patch(`{"enabled":true,"reports":["fiscal"]}`).Want(http.StatusOK)
		shop.Await(s.eventID, models.StatusSuccess)
		says(t, refused(s.kitchen("ready"), http.StatusForbidden, "forbidden"), "kds")
		applied(s.fiscal("authorized"))
	})
}

func TestPartnerSettingsAreCheckedAndCanBeWrittenBack(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"), `"jwt":{"issuer":"i","jwksUrl":" https://keys.example.com/jwks "}`)
		read := p.shop.Get("/partners/"+p.id).Has("jwt.jwksUrl", "https://keys.example.com/jwks", "reports", `["fiscal","kds"]`)
		if back := p.patch(read.Body).Want(http.StatusOK); back.Body != read.Body {
			t.Errorf("written back, %s became %s", read.Body, back.Body)
		}
		for body, field := range map[string]string{
			`{"name":" "}`: "name", `{"reports":["erp"]}`: "reports", `{"reports":"kds"}`: "reports", `{"enable":true}`: "enable",
			`{"jwt":{"jwksUrl":"https://keys.example.com"}}`: "jwt.issuer", `{"jwt":{"issuer":"i"}}`: "jwt.publicKeyPem",
			`{"jwt":{"issuer":"i","publicKeyPem":"x"}}`: "jwt.publicKeyPem", `{"jwt":{"issuer":"i","jwksUrl":"keys.json"}}`: "jwt.jwksUrl",
		} {
			p.patch(body).Want(http.StatusBadRequest).Has("error.field", field)
		}
		p.shop.Post("/partners", `{"name":"x"}`).Want(http.StatusBadRequest).Has("error.field", "reports")
		p.patch(`{"jwt":null}`).Want(http.StatusOK).Has("jwt", "null")
	})
}
