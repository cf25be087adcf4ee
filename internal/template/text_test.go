package template

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

func TestTextRendersPlainValues(t *testing.T) {
	for src, want := range map[string]string{
		``:                        ``,
		`Bearer {{secret.token}}`: `Bearer s3/cr+t @&`,
		`{{trigger.data.path}} {{trigger.data.price}} {{trigger.data["z"]}}`: `a/b c?é# 10.50 {"z":1,"a":2}`,
		`{{trigger.data.sneaky}}{{trigger.data.no}}}}`:                       `{{secret.token}}}}`,
	} {
		text, err := ParseText(src)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := text.Render(testScope()); err != nil || got != want {
			t.Errorf("%s: got %q, %v", src, got, err)
		}
	}
}

func TestTextIsRefusedOnSave(t *testing.T) {
	for src, words := range map[string]string{
		"x{{y": "column 2: this {{ is not closed", "a\r\nb": "line break", "{{secret.a b}}": "name", "{{nope}}": "unknown root",
	} {
		_, err := ParseText(src)
		refusedOnSave(t, src, err, words)
	}
}

var urls = map[string]string{
	`https://h.example/x?sp=%2Frun&a=b+c&d=[1]|%`:                      `https://h.example/x?sp=%2Frun&a=b+c&d=[1]|%`,
	`HTTP://[::1]:9000/são joão/100%?q=é e`:                            `HTTP://[::1]:9000/s%C3%A3o%20jo%C3%A3o/100%25?q=%C3%A9%20e`,
	`https://h.example/a|b/{{trigger.data.path}}`:                      `https://h.example/a%7Cb/a%2Fb%20c%3F%C3%A9%23`,
	`https://h.example?q={{trigger.data.path}}&d={{trigger.data.dot}}`: `https://h.example?q=a%2Fb%20c%3F%C3%A9%23&d=.`,
	`https://h.example/v{{trigger.data.dot}}1`:                         `https://h.example/v.1`,
	`https://h.example/{{secret.token}}?k={{secret.token}}`:            `https://h.example/s3/cr+t%20@&?k=s3%2Fcr%2Bt%20%40%26`,
	`https://{{secret.token}}:{{secret.token}}@{{secret.host}}/@`:      `https://s3%2Fcr%2Bt%20%40%26:s3%2Fcr%2Bt%20%40%26@h.example:8443/@`,
	`{{secret.url}}`:                        `https://u:p@h.example/a%2Fb?k=v`,
	`{{secret.url}}&id={{trigger.data.id}}`: `https://u:p@h.example/a%2Fb?k=v&id=50755254975729665`,
	`{{secret.base}}/stores/{{store.code}}`: `https://h.example/stores/st`,
}

func TestURLEncodesEachValueForItsPlace(t *testing.T) {
	for src, want := range urls {
		text, err := ParseURL(src)
		if err != nil {
			t.Fatalf("%s: %v", src, err)
		}
		got, err := text.Render(testScope())
		if err != nil || got != want {
			t.Fatalf("%s: got %s, %v", src, got, err)
		}
		if u, _ := url.Parse(got); !strings.HasSuffix(want, strings.TrimPrefix(u.RequestURI(), "/")) {
			t.Errorf("%s would go out as %s", got, u.RequestURI())
		}
	}
}

func TestURLIsRefusedOnSave(t *testing.T) {
	for src, words := range map[string]string{
		``:                                  "http:// or https://",
		`h.example/x`:                       "http:// or https://",
		`ftp://h.example`:                   "http:// or https://",
		`https:///x`:                        "no host",
		`https://h example/`:                "not valid",
		`https://h.example:70000`:           "65535",
		`{{trigger.data.url}}`:              "only the path and the query",
		`https://{{store.code}}.example/`:   "column 9: event values",
		`https://h.example{{store.code}}`:   "only the path and the query",
		`https://{{store.code}}@h.example/`: "only the path and the query",
		`https://h.example/#{{store.code}}`: "only the path and the query",
		`{{secret.base}}{{store.code}}`:     "only the path and the query",
	} {
		_, err := ParseURL(src)
		refusedOnSave(t, src, err, words)
	}
}

func TestRenderFailsWithoutQuotingASecret(t *testing.T) {
	for _, c := range []struct {
		parse      func(string) (*Text, error)
		src, words string
	}{
		{ParseText, `{{trigger.data.odd}}`, "line break"},
		{ParseText, `{{trigger.data.text}}`, "control character"},
		{ParseText, `{{secret.pem}}`, "{{secret.pem}} has a line break"},
		{ParseText, `{{secret.gone}}`, `no secret named "gone"`},
		{ParseText, strings.Repeat(`{{trigger.data}}`, 1000), "64 KiB"},
		{ParseURL, `{{secret.ftp}}`, "http:// or https://"},
		{ParseURL, `https://{{secret.pem}}/`, "not valid"},
		{ParseURL, `{{secret.base}}&{{store.code}}`, "only the path and the query"},
		{ParseURL, `https://h.example/a/{{trigger.data.dot}}/b`, "another path"},
		{ParseURL, `https://h.example/a/{{trigger.data.dot}}{{trigger.data.dot}}?b`, "another path"},
		{ParseURL, `https://h.example/a/..{{trigger.data.empty}}`, "another path"},
	} {
		text, err := c.parse(c.src)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = text.Render(testScope()); err == nil || !strings.Contains(err.Error(), c.words) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%.60s: got %v", c.src, err)
		}
	}
}

func TestTextTellsWhatItUses(t *testing.T) {
	text, _ := ParseURL(`{{secret.base}}/{{trigger.data.path}}?k={{secret.gone}}&v={{store.vendor}}`)
	if got := text.RenderMasked(testScope()); got != `[hidden]/a%2Fb%20c%3F%C3%A9%23?k=[hidden]&v=` {
		t.Errorf("masked: %s", got)
	}
	if got := text.Secrets(); !slices.Equal(got, []SecretRef{{"base", 1, 1}, {"gone", 1, 41}}) {
		t.Errorf("secrets: %v", got)
	}
	if got := text.Missing(testScope()); !slices.Equal(got, []string{"store.vendor"}) {
		t.Errorf("missing: %v", got)
	}
	for src, want := range map[string]bool{
		"a {{secret.a}} {{flow.id}} {{flow.name}} {{account.id}}": false,
		"{{trigger.data}}": true, "{{store.code}}": true, "{{execution.id}}": true, "{{queue.attempt}}": true,
	} {
		if text, _ := ParseText(src); text.UsesEvent() != want {
			t.Errorf("%s: UsesEvent is not %v", src, want)
		}
	}
}
