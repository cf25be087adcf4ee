package rig

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"hookline/models"
	"hookline/people"
	"hookline/views"
)

// Password is that of every user whom a Node adds.
const Password = "correct horse battery"

var usersAdded atomic.Int64

// User adds a user, and returns their email address. accountID is empty for staff.
func (n *Node) User(role models.Role, accountID string) string {
	n.t.Helper()
	user := people.NewUser{Email: fmt.Sprintf("%s%d@example.com", role, usersAdded.Add(1)), Role: role, AccountID: accountID}
	_, err := people.New(n.Dispatcher).CreateUser(n.t.Context(), models.System("test", ""), user, Password)
	Must(n.t, err)
	return user.Email
}

// SignIn adds a user and signs them in. accountID is empty for staff.
func (n *Node) SignIn(role models.Role, accountID string) *Visitor {
	n.t.Helper()
	return n.Visitor().SignIn(n.User(role, accountID), Password)
}

// Visitor returns a browser that is signed out.
func (n *Node) Visitor() *Visitor { return NewVisitor(n.t, n.URL.String()) }

// Visitor uses the dashboard as a browser without scripts does.
type Visitor struct {
	T testing.TB
	// URL is the node's. Email and CSRF are set by SignIn.
	URL, Email, CSRF string

	client *http.Client
}

// NewVisitor returns a signed-out browser for the node at a URL.
func NewVisitor(t testing.TB, nodeURL string) *Visitor {
	client := *httpClient
	client.Jar, _ = cookiejar.New(nil) // fails only on bad options
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Visitor{T: t, URL: nodeURL, client: &client}
}

// SignIn signs in, which must work.
func (v *Visitor) SignIn(email, password string) *Visitor {
	v.T.Helper()
	v.Do(http.MethodPost, "/login", Fields("email", email, "password", password)).Want(http.StatusSeeOther)
	v.Email, v.CSRF = email, v.Get("/profile").Value(views.CSRFField)
	return v
}

// Fields makes a form of names and values in turn. A name may repeat.
func Fields(pairs ...string) url.Values {
	form := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		form.Add(pairs[i], pairs[i+1])
	}
	return form
}

// Do sends exactly one request, and follows no redirect. headers are names and
// values in turn. It may be called from any goroutine.
func (v *Visitor) Do(method, path string, form url.Values, headers ...string) Page {
	v.T.Helper()
	page := Page{Path: strings.TrimPrefix(path, v.URL), visitor: v}
	if err := page.load(method, form, headers); err != nil {
		v.T.Errorf("%s %s: %v", method, path, err)
	}
	page.Document, _ = goquery.NewDocumentFromReader(strings.NewReader(page.Body)) // any text parses as HTML
	return page
}

func (p *Page) load(method string, form url.Values, headers []string) error {
	v := p.visitor
	request, err := http.NewRequestWithContext(v.T.Context(), method, v.URL+p.Path, strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	if method == http.MethodPost {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := v.client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	p.Status, p.Header, p.Body = response.StatusCode, response.Header, string(body)
	return err
}

// Open reads a page, following redirects, whatever its status.
func (v *Visitor) Open(path string) Page {
	v.T.Helper()
	return v.Do(http.MethodGet, path, nil).Redirected()
}

// Get is Open for a page that must answer 200.
func (v *Visitor) Get(path string) Page {
	v.T.Helper()
	return v.Open(path).Want(http.StatusOK)
}

// Post sends just these fields, names and values in turn, with the session's CSRF
// token. It returns the page that follows: 200 after a redirect, or the refusal.
func (v *Visitor) Post(path string, pairs ...string) Page {
	v.T.Helper()
	form := Fields(pairs...)
	form.Set(views.CSRFField, v.CSRF)
	return v.Do(http.MethodPost, path, form).Redirected()
}

// Until reads a page again and again until it says a text.
func (v *Visitor) Until(path, text string) (page Page) {
	v.T.Helper()
	until(v.T, fmt.Sprintf("%s to say %q", path, text), nil, func() bool {
		page = v.Get(path)
		return strings.Contains(page.Text("main"), text)
	})
	return page
}
