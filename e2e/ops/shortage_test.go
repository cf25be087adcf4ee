package ops

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

const heldBack = "Deliveries are held back"

// flood gives a new account flows to a URL that hangs, and events for each.
func flood(n *rig.Node, url string, flows, events int) (shop *rig.Client, flowID string) {
	shop = n.Account("Shop")
	for range flows {
		flowID = shop.Flow(url, `"name":"Kitchen"`, `"maxConcurrency":1000`, `"timeoutSeconds":60`)
	}
	shop.PublishMany(events, func(int) string { return `{}` })
	return shop, flowID
}

func awaitHeld(t *testing.T, n *rig.Node, cause models.HoldCause, some bool) {
	t.Helper()
	rig.Until(t, fmt.Sprintf("flows held back by the %s to be %v", cause, some), func() bool {
		flows, ok := scrape(t, n)[`flows_held_back{cause="`+string(cause)+`"}`]
		return ok && flows > 0 == some
	})
}

func TestSilentHostIsNamedUntilItAnswers(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		partner := rig.NewReceiver(t)
		answers, host := partner.Hang(), strings.TrimPrefix(partner.URL, "http://")
		flood(n, partner.URL, 2, 1000)
		partner.Await(2000)
		shop, flow := flood(n, partner.URL, 1, 10)
		hidden := n.Account("Hidden")
		hidden.Do(http.MethodPut, "/secrets/url", `{"value":`+rig.Quote(partner.URL)+`}`).Want(http.StatusCreated)
		hidden.Flow("{{secret.url}}")
		hidden.PublishMany(10, func(int) string { return `{}` })
		healthy := n.Account("Healthy")
		healthy.Flow(rig.NewReceiver(t).URL)
		healthy.Await(healthy.Send(`{}`), models.StatusSuccess)

		awaitHeld(t, n, models.HeldByHost, true)
		if used := scrape(t, n)["slots_used"]; used < 2000 {
			t.Errorf("%v slots are used, want 2,000 or more", used)
		}
		merchant := n.SignIn(models.RoleMerchant, shop.AccountID)
		merchant.Until("/", heldBack).Has("Kitchen is held back", "8 events are waiting").Lacks("Nothing needs attention", "on node")
		merchant.Get("/flows/" + flow).Has("The receiver is not answering")
		n.SignIn(models.RoleMerchant, healthy.AccountID).Get("/").Has("Nothing needs attention").Lacks(heldBack)
		staff := n.SignIn(models.RoleSupport, "")
		staff.Until("/", "A receiver whose address is a secret").Has(host+" is not answering", "1 flow of 1 account waits")
		if n.Rows("held_flows WHERE host <> ''") != 1 {
			t.Error("a secret's host is stored")
		}

		close(answers)
		awaitHeld(t, n, models.HeldByHost, false)
		rig.Until(t, "the rows to go", func() bool { return n.Rows("held_flows") == 0 })
		staff.Get("/").Lacks(heldBack)
		for _, line := range []string{"a receiver that is not answering is out of slots", "no receiver is out of slots any more"} {
			if times := strings.Count(n.Log.String(), line); times != 1 {
				t.Errorf("the log says %q %d times, want once", line, times)
			}
		}
	}, withMetrics)
}

func TestOverviewBelievesOnlyNodesThatLive(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		receiver.Hang()
		flow := shop.Flow(receiver.URL, `"maxConcurrency":1`)
		shop.PublishMany(2, func(int) string { return `{}` })
		staff := n.SignIn(models.RoleSupport, "")
		n.Exec("INSERT INTO nodes (id, seen_at) VALUES ('other', 99999999999999)")
		n.Exec(fmt.Sprintf("INSERT INTO held_flows VALUES ('%s', 'other', '%s', 'node', '')", flow, shop.AccountID))
		staff.Get("/").Has("Node other is out of slots: 1 flow of 1 account waits").Lacks("Nothing needs attention")
		n.Exec("UPDATE nodes SET seen_at = 1 WHERE id = 'other'")
		staff.Get("/").Has("Nothing needs attention").Lacks(heldBack)
	})
}

func TestFullNodeSaysSo(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t), withMetrics)
	for range 3 {
		partner := rig.NewReceiver(t)
		partner.Hang()
		flood(n, partner.URL, 2, 550)
	}
	awaitHeld(t, n, models.HeldByNode, true)
	n.SignIn(models.RoleAdmin, "").Until("/", "is out of slots")
	says(t, n.Log.String(), "this node is out of slots")
}
