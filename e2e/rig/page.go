package rig

import (
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/PuerkitoBio/goquery"
)

// Page is what a Visitor's request got. Find takes a CSS selector.
type Page struct {
	*goquery.Document
	// Path has the query string too.
	Path   string
	Status int
	Header http.Header
	Body   string

	visitor *Visitor
}

// Redirected follows the page's redirects, if it has any.
func (p Page) Redirected() Page {
	p.visitor.T.Helper()
	for hops := 0; p.Status == http.StatusSeeOther && hops < 5; hops++ {
		p = p.visitor.Do(http.MethodGet, p.Header.Get("Location"), nil)
	}
	return p
}

// Want ends the test unless the page has the status.
func (p Page) Want(status int) Page {
	if p.visitor.T.Helper(); p.Status != status {
		p.visitor.T.Fatalf("%s answered %d, want %d: %.1500s", p.Path, p.Status, status, p.Text("main"))
	}
	return p
}

// Text returns the words of whatever matches a CSS selector, with single spaces.
func (p Page) Text(selector string) string {
	return strings.Join(p.Find(selector).Map(func(_ int, s *goquery.Selection) string { return words(s) }), " ")
}

func words(s *goquery.Selection) string { return strings.Join(strings.Fields(s.Text()), " ") }

// Has checks that the page's main part says each text.
func (p Page) Has(texts ...string) Page {
	p.visitor.T.Helper()
	for _, text := range texts {
		if !strings.Contains(p.Text("main"), text) {
			p.visitor.T.Errorf("%s does not say %q: %.2500s", p.Path, text, p.Text("main"))
		}
	}
	return p
}

// Lacks checks that no text is anywhere in the answer, its markup included.
func (p Page) Lacks(texts ...string) Page {
	p.visitor.T.Helper()
	for _, text := range texts {
		if strings.Contains(p.Body, text) || strings.Contains(p.Text("main"), text) {
			p.visitor.T.Errorf("%s has %q: %.2500s", p.Path, text, p.Text("main"))
		}
	}
	return p
}

// Value returns what a browser would send first for a field's name.
func (p Page) Value(name string) string { return controls(p.Selection).Get(name) }

// named finds the first element in the page's main part, or else anywhere, with exactly these words.
func (p Page) named(selector, label string) *goquery.Selection {
	p.visitor.T.Helper()
	for _, within := range []string{"main", "body"} {
		found := p.Find(within).Find(selector).FilterFunction(func(_ int, s *goquery.Selection) bool { return words(s) == label })
		if found.Length() > 0 {
			return found.First()
		}
	}
	p.visitor.T.Fatalf("%s has no %s %q: %.2500s", p.Path, selector, label, p.Text("main"))
	return nil
}

// Follow opens the first link with exactly these words, which must answer 200.
func (p Page) Follow(label string) Page {
	p.visitor.T.Helper()
	return p.visitor.Get(p.named("a", label).AttrOr("href", ""))
}

// Form is a request that a page is ready to send.
type Form struct {
	Method, Path string
	Values       url.Values
}

// Form returns what pressing the first button with exactly these words would send.
// pairs are names and values that replace the page's own; a name may repeat.
func (p Page) Form(button string, pairs ...string) Form {
	p.visitor.T.Helper()
	pressed := p.named("button", button)
	form := pressed.Closest("form")
	if id, ok := pressed.Attr("form"); ok {
		form = p.Find("#" + id)
	}
	values := controls(form.AddSelection(p.Find(`[form="` + form.AttrOr("id", "") + `"]`)))
	if name, ok := pressed.Attr("name"); ok {
		values.Add(name, pressed.AttrOr("value", ""))
	}
	maps.Copy(values, Fields(pairs...))
	return Form{
		Method: strings.ToUpper(pressed.AttrOr("formmethod", form.AttrOr("method", "get"))),
		Path:   pressed.AttrOr("formaction", form.AttrOr("action", p.Path)), Values: values,
	}
}

// Submit sends Form, and returns the page that follows: 200 after a redirect, or the refusal.
func (p Page) Submit(button string, pairs ...string) Page {
	p.visitor.T.Helper()
	form := p.Form(button, pairs...)
	if form.Method == http.MethodGet {
		path, _, _ := strings.Cut(form.Path, "?")
		return p.visitor.Open(path + "?" + form.Values.Encode())
	}
	return p.visitor.Do(form.Method, form.Path, form.Values).Redirected()
}

// controls reads the fields in and among some elements.
func controls(within *goquery.Selection) url.Values {
	const fields = "input[name]:not([disabled]), select[name]:not([disabled]), textarea[name]:not([disabled])"
	values := url.Values{}
	for _, control := range within.Find(fields).AddSelection(within.Filter(fields)).EachIter() {
		name := control.AttrOr("name", "")
		switch {
		case control.Is("textarea"):
			values.Add(name, strings.ReplaceAll(control.Text(), "\n", "\r\n"))
		case control.Is("select"):
			values.Add(name, control.Find("option[selected]").AttrOr("value", control.Find("option").AttrOr("value", "")))
		case !control.Is("[type=checkbox], [type=radio]") || control.Is("[checked]"):
			values.Add(name, control.AttrOr("value", ""))
		}
	}
	return values
}
