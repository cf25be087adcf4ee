package harness

import (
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
	v.read(v.client.PostForm(v.url+"/login", url.Values{"email": {email}, "password": {password}})) //nolint:bodyclose // read closes it
	return v
}

// Get reads a page, and those that it redirects to.
func (v Visitor) Get(path string) { v.read(v.client.Get(v.url + path)) } //nolint:bodyclose // read closes it

func (v Visitor) read(response *http.Response, err error) {
	v.r.Must(err)
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	v.r.Must(err)
	if at := response.Request.URL; response.StatusCode != http.StatusOK || at.Path == "/login" {
		v.r.Failf("a page ended at %s with %d", at.RequestURI(), response.StatusCode)
	}
}
