package dashboard

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// merchant is an empty account with a user who is signed in, and a receiver.
type merchant struct {
	*rig.Visitor
	api      *rig.Client
	receiver *rig.Receiver
}

func newMerchant(t *testing.T, n *rig.Node) merchant {
	t.Helper()
	api := n.Account("Corner Shop")
	return merchant{Visitor: n.SignIn(models.RoleMerchant, api.AccountID), api: api, receiver: rig.NewReceiver(t)}
}

// flow makes a flow to the receiver through the API, and returns its path, which is its page's too.
func (m merchant) flow(fields ...string) string {
	m.T.Helper()
	return "/flows/" + m.api.Flow(m.receiver.URL, fields...)
}

// pressInNewFlow presses a button of the editor, with a name and the receiver's URL unless pairs gives others.
func (m merchant) pressInNewFlow(button string, pairs ...string) rig.Page {
	m.T.Helper()
	given := rig.Fields(pairs...)
	for name, value := range map[string]string{"name": "Orders", "url": m.receiver.URL} {
		if !given.Has(name) {
			pairs = append(pairs, name, value)
		}
	}
	return m.Get("/flows/new").Submit(button, pairs...)
}

func wantValues(t *testing.T, page rig.Page, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := page.Value(pairs[i]); got != pairs[i+1] {
			t.Errorf("%s: the field %s holds %q, want %q", page.Path, pairs[i], got, pairs[i+1])
		}
	}
}

func wantIn(t *testing.T, page rig.Page, selector string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got := page.Text(selector); !strings.Contains(got, text) {
			t.Errorf("%s: %s says %q, want %q in it", page.Path, selector, got, text)
		}
	}
}

func TestEditorSavesEverySettingAndReadsItBackUnchanged(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		m := newMerchant(t, n)
		partner := m.api.Post("/partners", `{"name":"Biller","reports":["fiscal"]}`).Want(http.StatusCreated).Text("id")
		created := m.pressInNewFlow("Create flow",
			"url", " "+m.receiver.URL+"/in?sp=%2Frun ", "eventTypes", "order.cancelled", "otherTypes", "menu.updated, stock.*",
			"storeCodes", `north, "south, east"`, "vendors", "acme", "channels", "app", "condition", "data.total > 10", "partnerId", partner,
			"method", "PUT", "headers", "X-Shop: a:b\r\n\r\nX-Till: 7", "body", "{\r\n\"id\":\"{{execution.id}}\"}", "signature", "fire", "signingKeyId", "key-1",
			"auth.type", "oauth2_client_credentials", "auth.tokenUrl", m.receiver.URL+"/token", "auth.clientId", "till", "auth.clientSecret", "typed-literally",
			"auth.scope", "orders", "auth.style", "body", "auth.params", "audience=https://erp.example/?a=b", "auth.token", "left over from another choice",
			"timeoutSeconds", "7", "retryOnFailure", "on", "retryCount", "", "retryDelaysSeconds", "45, 5m, 2 hours, 1d", "retryClientErrors", "",
			"disableOnGone", "on", "autoDisable", "on", "autoDisable.failures", "9", "autoDisable.afterSeconds", "12h",
			"batch", "on", "batch.windowMs", "250", "batch.maxEvents", "20", "maxConcurrency", "3", "ratePerSecond", "0.5", "disabled", "on",
		).Want(http.StatusOK).Has("Flow created.")

		saved := m.api.Get(created.Path).Has(
			"name", "Orders", "url", m.receiver.URL+"/in?sp=%2Frun", "eventTypes", `["order.cancelled","menu.updated","stock.*"]`,
			"storeCodes", `["north","south, east"]`, "vendors.0", "acme", "channels.0", "app", "condition", "data.total > 10", "partnerId", partner,
			"method", "PUT", "headers", `{"X-Shop":"a:b","X-Till":"7"}`, "body", "{\n\"id\":\"{{execution.id}}\"}", "signature", "fire", "signingKeyId", "key-1",
			"auth.tokenUrl", m.receiver.URL+"/token", "auth.clientId", "till", "auth.clientSecret", "{{secret.orders_clientsecret}}", "auth.token", "",
			"auth.scope", "orders", "auth.style", "body", "auth.params.audience", "https://erp.example/?a=b",
			"timeoutSeconds", "7", "retryOnFailure", "true", "retryCount", "null", "retryDelaysSeconds", "[45,300,7200,86400]", "retryClientErrors", "false",
			"disableOnGone", "true", "autoDisable", `{"failures":9,"afterSeconds":43200}`, "batch", `{"windowMs":250,"maxEvents":20}`,
			"maxConcurrency", "3", "ratePerSecond", "0.5", "enabled", "false")

		created.Follow("Edit").Lacks("typed-literally").Submit("Save changes").Want(http.StatusOK)
		if again := m.api.Get(created.Path); again.Body != saved.Body {
			t.Errorf("saving an untouched form changed\n%s\nto\n%s", saved.Body, again.Body)
		}
	})
}

func TestEditorKeepsWhatTheAPISaved(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	settings := []string{
		`"eventTypes":["menu.updated","order.invoiced","order.completed"],"ordered":true,"retryOnFailure":true,"retryCount":0`,
		`"bodyFormat":"form","body":"{ \"a\" : \"{{trigger.data.a | plus: 1}}\" }","successWhen":"response.body.ok == true"`,
		`"bodyFormat":"xml","body":"<a>{{trigger.data.a}}</a>"`, `"bodyFormat":"none"`,
		`"body":"\n{\n \"a\": 1}\n","condition":"data.a == 1 &&\ndata.b == 2","retryDelaysSeconds":[0,61]`,
		`"auth":{"type":"basic","username":"till","password":"p"},"method":"GET","headers":{"X-Empty":""}`,
		`"auth":{"type":"api_key","value":"k"},"storeCodes":["a\"b","c, d"]`,
	}
	for _, preset := range models.Presets() {
		settings = append(settings, `"preset":"`+preset.Name+`"`)
	}
	for _, fields := range settings {
		path := m.flow(fields)
		before := m.api.Get(path).Body
		m.Get(path + "/edit").Submit("Save changes").Want(http.StatusOK)
		if after := m.api.Get(path).Body; after != before {
			t.Errorf("saving an untouched form changed\n%s\nto\n%s", before, after)
		}
	}
}

func TestRefusedFlowKeepsWhatWasTypedAndMarksTheField(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	for _, c := range []struct {
		field, typed, says string
		with               []string
	}{
		{"name", " ", "Name", nil},
		{"url", "example.com/hooks", "https://", nil},
		{"otherTypes", "not a type", "not a type", nil},
		{"storeCodes", `a"b`, "quotation mark", nil},
		{"condition", "data.total >", "line 1, column", nil},
		{"headers", "X-Shop: x{{y", "The header X-Shop", nil},
		{"headers", "X-Shop: 1\r\nnonsense", "line 2", nil},
		{"body", "{\r\n  \"a\": 1,\r\n  \"b\": oops\r\n}", "line 3, column 8", nil},
		{"body", `{"a":"{{order.id}}"}`, "line 1, column", nil},
		{"body", `{"a":"{{secret.absent}}"}`, "absent", nil},
		{"successWhen", "response.status ==", "line 1, column", nil},
		{"auth.token", "{{secret.absent}}", "absent", []string{"auth.type", "bearer"}},
		{"auth.value", "", "Key is required for the credentials that you chose.", []string{"auth.type", "api_key"}},
		{"timeoutSeconds", "61", "60", nil},
		{"timeoutSeconds", "soon", "whole number", nil},
		{"ratePerSecond", "1,5", "0.5", nil},
		{"retryDelaysSeconds", "1s, 2 weeks", "2 weeks", []string{"retryOnFailure", "on", "retryCount", ""}},
		{"batch.maxEvents", "0", "Most events", []string{"batch", "on"}},
		{"tls.caCert", "not PEM", "PEM", nil},
		{"signingSecret", "short", "whsec_", []string{"signature", "standard"}},
		{"secret.name", "a b", "secret's name", []string{"secret.value", "v"}},
		{"secret.value", "", "Value", []string{"secret.name", "token"}},
	} {
		pairs := append([]string{c.field, c.typed, "channels", "typed earlier"}, c.with...)
		page := m.pressInNewFlow("Create flow", pairs...).Want(http.StatusBadRequest)
		wantValues(t, page, pairs...)
		marked := page.Find(`[name="` + c.field + `"][aria-invalid]`)
		if marked.Length() != 1 || marked.ParentsFiltered("details:not([open])").Length() > 0 {
			t.Errorf("%s = %q is not marked in sight: %s", c.field, c.typed, page.Text("[role=alert]"))
		}
		wantIn(t, page, ".error", c.says)
		wantIn(t, page, "#sample-fields", "trigger.data.orderId")
	}
	m.api.Get("/flows").Has("data.#", "0")
}

func TestPreviewShowsTheRequestWarnsAndStoresNothing(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	event := m.api.Publish(models.OrderCompleted, `{"id":50755254975729665,"price":10.50}`).Text("id")

	page := m.pressInNewFlow("Update preview", "sample", event, "url", m.receiver.URL+"/{{trigger.data.id}}", "condition", "data.id == 50755254975729664", "retryOnFailure", "",
		"body", `{"n":"{{trigger.data.id}}","p":"{{trigger.data.price}}","x":"{{trigger.data.absent}}"}`).Want(http.StatusOK)
	wantIn(t, page, "#preview-request", "/50755254975729665", `"n": 50755254975729665`, `"p": 10.50`, `"x": null`)
	wantIn(t, page, "#sample-fields", "trigger.data.price", "10.50")
	wantIn(t, page, "#preview-faults", "Missing from this event", "trigger.data.absent", "The condition is false")
	wantIn(t, page, ".flow-warning", "plain HTTP", "Retries are off", "no credentials and no signature")

	page = page.Submit("Update preview", "url", "https://127.0.0.2/", "retryOnFailure", "on", "retryCount", "5", "auth.type", "bearer", "auth.token", "t0ken")
	wantIn(t, page, "#warnings-url", "will not send to this address")
	wantIn(t, page, "#retry-words", "Up to 6 attempts over 23 s", "1 s, 2 s, 4 s, 8 s and 8 s")
	if page.Find(".flow-warning").Length() != 1 || strings.Contains(page.Text("#preview"), "t0ken") {
		t.Errorf("want one warning and a masked token in %q", page.Text("#preview"))
	}

	page = m.Get("/flows/new")
	for _, sample := range page.Find("[name=sample] option[value*='.']").EachIter() {
		eventType := sample.AttrOr("value", "")
		wantIn(t, page.Submit("Update preview", "sample", eventType), "#preview-request", `"type": "`+eventType+`"`)
	}
	m.api.Get("/flows").Has("data.#", "0")
	m.api.Get("/secrets").Has("data.#", "0")
	if got := m.receiver.All(); len(got) > 0 {
		t.Errorf("a preview sent %v", got)
	}
}

func TestChoosingAFormatFillsOnlyWhatWasLeftAlone(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	page := m.pressInNewFlow("Update preview", "preset", "partner", "timeoutSeconds", "45")
	wantValues(t, page, "signature", "partner", "retryDelaysSeconds", "1s, 30s, 5m", "timeoutSeconds", "45")
	wantValues(t, page.Submit("Reset to this format"), "timeoutSeconds", "10", "name", "Orders")

	m.api.Get(m.pressInNewFlow("Create flow", "preset", "firecom").Want(http.StatusOK).Path).
		Has("signature", "jwt", "batch.maxEvents", "100", "retryDelaysSeconds", "[60,60,60,60,60]")
}

func TestSecretIsAddedWithoutLeavingTheEditor(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	page := m.pressInNewFlow("Add secret", "secret.name", "erp", "secret.value", "a&b<c>;").Want(http.StatusOK).Has("{{secret.erp}}").Lacks("a&b<c>;", "a&amp;b")
	wantValues(t, page, "name", "Orders", "url", m.receiver.URL)
	m.api.Get("/flows").Has("data.#", "0")

	page.Submit("Create and test", "auth.type", "api_key", "auth.value", "{{secret.erp}}").Has("The test was delivered").Lacks("a&b<c>;")
	if got := m.receiver.Next().Header.Get("X-Api-Key"); got != "a&b<c>;" {
		t.Errorf("the receiver got the key %q", got)
	}
}

func TestTwoPeopleEditingOneFlowLoseNothing(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t))
	m := newMerchant(t, n)
	colleague, path := n.SignIn(models.RoleMerchant, m.api.AccountID), m.flow()

	mine := m.Get(path + "/edit")
	colleague.Get(path+"/edit").Submit("Save changes", "name", "Theirs", "timeoutSeconds", "12").Want(http.StatusOK)
	refused := mine.Submit("Save changes", "name", "Mine", "maxConcurrency", "5").Want(http.StatusConflict).Has(colleague.Email+" changed this flow", "+ Theirs")
	m.api.Get(path).Has("name", "Theirs", "maxConcurrency", "64")

	refused.Submit("Save changes").Want(http.StatusOK)
	m.api.Get(path).Has("name", "Mine", "maxConcurrency", "5", "timeoutSeconds", "12")
}
