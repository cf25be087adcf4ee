package curl

import (
	"encoding/json"
	"flag"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"mvdan.cc/sh/v3/syntax"
	"pgregory.net/rapid"
)

var actedOnByCmd = regexp.MustCompile(`[^a-zA-Z0-9\s_:=+~'/.,?;()*-]`)

// quoters each write a word as one kind of source does, and end a line as its shell does.
var quoters = []struct {
	gap   string
	quote func(string) string
}{
	{" ", func(s string) string { quoted, _ := syntax.Quote(s, syntax.LangBash); return quoted }},
	{" \\\r\n  ", func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }},
	{" \\ \n", func(s string) string {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", `\$`, "`", "\\`").Replace(s) + `"`
	}},
	{" ^\n  ", func(s string) string {
		s = actedOnByCmd.ReplaceAllString(strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(s), "^$0")
		return `^"` + strings.ReplaceAll(s, "\n", "^\n\n") + `^"`
	}},
}

func TestAQuotedRequestParsesBackUnchanged(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "20260403", "rapid.checks": "1000"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			_ = f.Value.Set(value)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		want := &Request{
			Method:   rapid.SampledFrom([]string{"GET", "POST", "PUT", "PATCH", "DELETE"}).Draw(t, "method"),
			URL:      rapid.StringMatching(`https?://[a-z]{1,5}\.example(/[a-z0-9?&=%$'*;]{0,12})?`).Draw(t, "url"),
			User:     rapid.StringMatching(`[a-z_]{1,6}`).Draw(t, "user"),
			Password: rapid.StringMatching(`[ -~]{0,10}`).Draw(t, "password"),
			Headers:  []Header{{"Content-Type", "text/plain"}},
			Format:   "text",
			Body:     rapid.StringMatching("[ -~é🙂\n\t]{1,20}|[\\\\^`'\"$ \na]{1,10}").Draw(t, "body"),
		}
		for range rapid.IntRange(0, 3).Draw(t, "headers") {
			want.Headers = append(want.Headers, Header{
				rapid.StringMatching(`X-[A-Za-z]{1,5}`).Draw(t, "name"), rapid.StringMatching(`[!-~]([ -~]{0,10}[!-~])?`).Draw(t, "value")})
		}
		q := rapid.SampledFrom(quoters).Draw(t, "quoter")
		parts := rapid.Permutation([]string{q.quote(want.URL), "-sX" + want.Method,
			"--user " + q.quote(want.User+":"+want.Password), "--data-raw " + q.quote(want.Body)}).Draw(t, "order")
		for _, h := range want.Headers {
			parts = append(parts, "-H "+q.quote(h.Name+": "+h.Value))
		}
		command := "curl " + strings.Join(parts, q.gap)
		got, err := Parse(command)
		if err != nil {
			t.Fatalf("%s: %v", command, err)
		}
		if got.Notes = nil; !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\ngot  %+v\nwant %+v", command, got, want)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, command := range spellings {
		f.Add(command)
	}
	f.Add("curl a:b@a.example -d a[b][]=1 --data-urlencode c=d -b e=f")
	f.Fuzz(func(t *testing.T, command string) {
		r, err := Parse(command)
		if err != nil {
			return
		}
		if !strings.HasPrefix(r.URL, "http") || strings.ContainsAny(r.URL, " \r\n") ||
			(r.Format == "none") != (r.Body == "") || r.Format == "form" && !json.Valid([]byte(r.Body)) {
			t.Fatalf("got %+v", r)
		}
		for _, h := range r.Headers {
			if h.Name == "" || strings.ContainsAny(h.Name+h.Value, "\r\n\x00") {
				t.Fatalf("got header %q", h)
			}
		}
	})
}
