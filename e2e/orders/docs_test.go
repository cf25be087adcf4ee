package orders

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"hookline/e2e/rig"
	"hookline/internal/pgtest"
)

var fence = regexp.MustCompile("(?s)```(sh|json)\n(.*?)```")

// example is a command of a docs page, and the answer that the page shows for it, if any.
type example struct{ command, answer string }

func examples(t *testing.T, page string) (found []example) {
	t.Helper()
	for _, program := range []string{"sh", "curl", "openssl"} {
		if _, err := exec.LookPath(program); err != nil {
			pgtest.Missing(t, program)
		}
	}
	text, err := os.ReadFile(filepath.Join(rig.Root(t), "docs", page))
	rig.Must(t, err)
	for _, block := range fence.FindAllStringSubmatch(string(text), -1) {
		if block[1] == "sh" {
			found = append(found, example{command: block[2]})
		} else if len(found) > 0 {
			found[len(found)-1].answer = block[2]
		}
	}
	return found
}

// run holds the output to the answer, in which "…" stands for any value.
// A command without an answer must not be refused.
func (e example) run(t *testing.T, dir string, variables ...string) {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "sh", "-euc", e.command)
	shell.Dir, shell.Env, shell.Stderr = dir, append([]string{"PATH=" + os.Getenv("PATH")}, variables...), t.Output()
	output, err := shell.Output()
	if err != nil || e.answer == "" && gjson.GetBytes(output, "error").Exists() {
		t.Fatalf("%s gave %s, %v", e.command, output, err)
	}
	for name, want := range gjson.Parse(e.answer).Map() {
		got := gjson.GetBytes(output, name)
		if !got.Exists() || want.Str != "…" && got.Raw != want.Get("@ugly").Raw {
			t.Errorf("%s gave %s, and the page shows %s", e.command, output, e.answer)
		}
	}
}

func TestPartnersPageTakesAnOrderThroughItsLifeWithCurl(t *testing.T) {
	t.Parallel()
	commands, dir := examples(t, "partners.md"), t.TempDir()
	p := newPartner(rig.Start(t, rig.SQLite(t)).Account("Shop"))
	s := p.sell("B-0417")
	const header = "X-Hookline-Execution-Id"
	variables := []string{"HOOKLINE=" + p.shop.URL, "PARTNER_KEY=" + p.key, "ORDER_ID=" + s.orderID, "EVENT_ID=" + p.receiver.Next().Header.Get(header)}
	for _, e := range commands {
		// The merchant's part, at the places where the page asks for it.
		if strings.Contains(e.command, "CANCEL_EVENT_ID") {
			variables = append(variables, "CANCEL_EVENT_ID="+s.cancel().eventID)
		}
		if key, err := os.ReadFile(filepath.Join(dir, "public.pem")); err == nil {
			p.patch(`{"jwt":{"issuer":"https://kitchen.example.com","publicKeyPem":`+rig.Quote(string(key))+`}}`).Has("jwt.issuer", "https://kitchen.example.com")
		}
		e.run(t, dir, variables...)
	}
	s.order().Has("fiscalStatus", "cancelled", "kitchenStatus", "ready", `timeline.#(type=="order.ready").report.duplicates`, "1")
}

func TestOrdersPageRunsAsWritten(t *testing.T) {
	t.Parallel()
	commands, shop := examples(t, "orders.md"), rig.Start(t, rig.SQLite(t)).Account("Shop")
	for _, e := range commands {
		e.run(t, t.TempDir(), "HOOKLINE="+shop.URL, "API_KEY="+shop.Key)
	}
	shop.Get("/orders/B-0417").Has("storeCode", "downtown", "timeline.#.type", `["order.completed","order.cancelled"]`)
}
