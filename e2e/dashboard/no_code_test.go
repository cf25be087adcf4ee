package dashboard

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"hookline/e2e/browser"
	"hookline/e2e/rig"
	"hookline/models"
)

// settle waits until the editor has heard back about every change.
func settle(tab *browser.Tab) { tab.Until(`!document.querySelector("#flow-editor[data-behind]")`) }

// use clicks a button that stays in the editor, by the start of what it does.
func use(tab *browser.Tab, do string) {
	settle(tab)
	tab.Click("[name=do][value^=" + strconv.Quote(do) + "]")
	settle(tab)
}

// pressKey sends only the key's going down. The driver's own keys also type, even where a script has said not to.
func pressKey(tab *browser.Tab, name string, alt bool) {
	browser.Eval[bool](tab, `document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {bubbles: true, key: "`+name+`", altKey: `+strconv.FormatBool(alt)+`}))`)
}

// pickField opens the tree of fields from a button, and takes the best match of a search.
func pickField(tab *browser.Tab, button, search string) {
	settle(tab)
	tab.Click(button)
	browser.Run(tab, "searching for "+search, chromedp.SendKeys(chromedp.CSS("#picker-search"), search))
	pressKey(tab, "Enter", false)
	settle(tab)
}

func openEditor(t *testing.T, n *rig.Node, api *rig.Client, path string) *browser.Tab {
	t.Helper()
	tab := browser.Start(t, n.URL.String())
	tab.SignIn(n.User(models.RoleMerchant, api.AccountID), rig.Password)
	tab.Open(path)
	return tab
}

func TestManagerMapsOrdersToRowsWithoutWritingATemplate(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t))
	for shop, c := range map[string]struct{ order, want string }{
		"a web shop": {
			`{"id":9007199254740993,"created_at":"2026-03-04T23:30:00-05:00","subtotal_price":"39.90","total_price":"44.85","customer":{"created_at":"2020-01-01T00:00:00Z"},
				"line_items":[{"sku":"MUG-1","quantity":2,"price":"9.95"},{"sku":"TEE \"L\"","quantity":1,"price":"20.00"}],"shipping_lines":[{"price":"4.95"}]}`,
			`{"date":"2026-03-04","totalCents":4485,"rows":[{"sku":"MUG-1","qty":2,"price":9.95},{"sku":"TEE \"L\"","qty":1,"price":20.00}]}`,
		},
		"a restaurant": {
			`{"orderId":"o-1","createdAt":"2026-05-06T12:00:00.000Z","payments":{"total":19.99},"orderLines":[{"sku":"0042","name":"Açaí","quantity":1,"unitPrice":19.99}]}`,
			`{"date":"2026-05-06","totalCents":1999,"rows":[{"sku":"0042","qty":1,"price":19.99}]}`,
		},
	} {
		api, receiver := n.Account(shop), rig.NewReceiver(t)
		api.Publish(models.OrderCompleted, c.order)
		tab := openEditor(t, n, api, "/flows/new")
		tab.Fill("url", receiver.URL)
		tab.Fill("name", "Accounting")
		tab.Click("[name=sends][value=json]")
		settle(tab)
		tab.Fill("map.example", `{"date": "2026-12-31", "totalCents": 1250, "rows": [{"sku": "A1", "qty": 1, "price": 12.5}], "extra": true}`)
		use(tab, "map.example")
		use(tab, "map.remove map.3")
		tab.Press("Create flow")
		api.Publish(models.OrderCompleted, c.order)
		if got := receiver.Next().Body; got != c.want {
			t.Errorf("%s: the receiver got\n%s\nwant\n%s", shop, got, c.want)
		}

		tab.Press("Edit")
		pickField(tab, `.pick[data-for="map.2.0.1.path"]`, "sku")
		tab.Choose("map.2.0.1.as", "size")
		pickField(tab, `.pick[data-for="map.0.path"]`, "absent")
		tab.Choose("map.0.as", "")
		pickField(tab, `[data-for="map.0.or"]`, `Joe's "{x}" | \`)
		pickField(tab, `.pick[data-for="map.1.path"]`, "absent")
		pickField(tab, `[data-for="map.1.or"]`, "0")
		tab.Press("Save changes")
		api.Publish(models.OrderCompleted, c.order)
		got := receiver.Next()
		got.Has("totalCents", "0", "date", `Joe's "{x}" | \`, "rows.0.qty", strconv.Itoa(len(got.Text("rows.0.sku"))))
	}
}

func TestManagerGetsAChatMessageForALargeCancelledOrder(t *testing.T) {
	t.Parallel()
	n, receiver := rig.Start(t, rig.SQLite(t)), rig.NewReceiver(t)
	api := n.Account("Corner Shop")
	api.Publish(models.OrderCompleted, `{"orderId":"o"}`)
	api.Publish(models.OrderCancelled, `{"orderId":"o","total_tax":1,"client":{"name":"Ana"},"orderLines":[{"total":2}],"payments":{"total":3}}`)
	tab := openEditor(t, n, api, "/flows/new")
	tab.Go(`.recipes [href*="slack"]`)
	tab.Click(`[name=eventTypes][value="order.completed"]`)
	tab.Click(`[name=eventTypes][value="order.cancelled"]`)
	use(tab, "row.add condition")
	pickField(tab, `.pick[data-for="condition.0.path"]`, "total")
	tab.Choose("condition.0.comparison", "over")
	tab.Fill("condition.0.value", "100")
	tab.Fill("url", receiver.URL+"/T0KEN")
	tab.Fill("map.0.text", `"Cancelled" by `)
	pickField(tab, `[data-for="map.0.text"]`, "client.name")
	awaitIn(tab, ".bubble", `"Cancelled" by Ana`)
	tab.Press("Create flow")
	tab.Await("payments.total is more than 100")

	for i, total := range []string{"99.99", "100", `"100.01"`} {
		id := `{"orderId":"o-` + strconv.Itoa(i) + `"`
		api.Publish(models.OrderCompleted, id+"}")
		api.Publish(models.OrderCancelled, id+`,"client":{"name":"Zoë <`+strconv.Itoa(i)+`>"},"payments":{"total":`+total+`}}`).Has("executionIds.#", strconv.Itoa(i/2))
	}
	receiver.Next().Has("text", `"Cancelled" by Zoë <2>`)
	if flows := api.Get("/flows").Body; strings.Contains(flows, "T0KEN") {
		t.Errorf("the channel's address is not a secret: %s", flows)
	}
}

func TestStepsAreBuiltAndArrangedByMouseAndKeyboard(t *testing.T) {
	t.Parallel()
	n, receiver := rig.Start(t, rig.SQLite(t)), rig.NewReceiver(t)
	receiver.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		_, _ = w.Write([]byte(`{"sale":{"ref":"S-9"}}`))
	})
	api := n.Account("Corner Shop")
	tab := openEditor(t, n, api, "/flows/new")
	wantCards := func(want string) {
		t.Helper()
		settle(tab)
		if got := browser.Eval[string](tab, `[...document.querySelectorAll(".face strong")].map((e) => (e.closest(".branch") ? ">" : "") + e.innerText).join("|")`); got != want {
			t.Fatalf("the cards are %s, want %s", got, want)
		}
	}
	tab.Fill("url", receiver.URL+"/sale")
	tab.Fill("name", "Sales")
	use(tab, "step.add")
	use(tab, "step.insert /0/1 each")
	pickField(tab, `.pick[data-for="step.items"]`, "orderLines")
	use(tab, "step.open request")
	tab.Click("#step-answer > summary")
	tab.Fill("answer.body", `{"sale": {"ref": "example"}}`)
	use(tab, "step.add /0/2")
	use(tab, "step.insert /0/2 http")
	tab.Fill("step.name", "Line")
	wantCards("1. Send a request|2. For each…|3. Line")

	browser.Eval[bool](tab, `[["dragstart", "[aria-current=step]"], ["drop", ".branch .slot"], ["dragend", "[aria-current=step]"]]
		.map(([type, at]) => document.querySelector(at).dispatchEvent(new DragEvent(type, {bubbles: true}))).length > 0`)
	wantCards("1. Send a request|2. For each…|>3. Line")
	pressKey(tab, "ArrowUp", true)
	wantCards("1. Send a request|2. Line|3. For each…")
	pressKey(tab, "ArrowDown", true)
	use(tab, "step.copy")
	wantCards("1. Send a request|2. For each…|>3. Line|>4. Line")
	pressKey(tab, "Delete", false)
	wantCards("1. Send a request|2. For each…|>3. Line")

	tab.Fill("step.url", receiver.URL+"/lines/")
	pickField(tab, `[data-for="step.url"]`, "sale.ref")
	tab.Click("[name=sends][value=form]")
	settle(tab)
	tab.Fill("map.new", "sku")
	pressKey(tab, "Enter", false)
	awaitIn(tab, "#preview-request", "/lines/example")
	settle(tab)
	tab.Press("Create flow")
	if got := receiver.All(); len(got) > 0 {
		t.Fatalf("the editor sent %v", got)
	}

	api.Await(api.Send(`{"orderLines":[{"sku":"a&b"},{"sku":"c"}]}`), models.StatusSuccess)
	var sent []string
	for _, d := range receiver.All()[1:] {
		sent = append(sent, d.URI+" "+d.Body)
	}
	if got := strings.Join(sent, ", "); got != "/lines/S-9 sku=a%26b, /lines/S-9 sku=c" {
		t.Errorf("the receiver got %s", got)
	}
}
