package harness

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"

	"github.com/google/uuid"

	"hookline/models"
)

// Visitor reads one server's pages as a signed-in user.
type Visitor struct {
	url    string
	client *http.Client
	r      *Run
}

// SignIn adds a user with the command line, and signs in. Staff see every account.
func (s *Site) SignIn(account Account, role models.Role) Visitor {
	email, password := uuid.NewString()+"@example.com", uuid.NewString()
	s.Output(password, "user", "create", email, "--role="+string(role), "--account="+account.ID, "--password-stdin")
	jar, err := cookiejar.New(nil)
	s.r.Must(err)
	v := Visitor{url: account.URL, client: &http.Client{Jar: jar, Timeout: requestTimeout}, r: s.r}
	s.r.Must(readPage(v.client.PostForm(v.url+"/login", url.Values{"email": {email}, "password": {password}}))) //nolint:bodyclose // readPage closes it
	return v
}

// Get reads a page, and those that it redirects to.
func (v Visitor) Get(path string) { v.r.Must(v.Try(v.url + path)) }

// Try is Get for a whole URL, on any server of the site. Any goroutine may call it.
func (v Visitor) Try(url string) error { return readPage(v.client.Get(url)) } //nolint:bodyclose // readPage closes it

func readPage(response *http.Response, err error) error {
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return err
	}
	if at := response.Request.URL; response.StatusCode != http.StatusOK || at.Path == "/login" {
		return fmt.Errorf("a page ended at %s with %d", at.RequestURI(), response.StatusCode)
	}
	return nil
}
