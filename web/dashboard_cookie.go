package web

import (
	"net/http"
	"net/url"

	"github.com/gofiber/fiber/v2"
	"github.com/gorilla/sessions"

	"hookline/internal/vault"
	"hookline/people"
)

const (
	cookieName = "hookline_session"
	tokenValue = "token"
)

// sessionCookie holds only a session's random token. The session itself is a row,
// so that it can be revoked.
type sessionCookie struct{ store *sessions.CookieStore }

// newSessionCookie derives its keys from the secret key, which all nodes share.
func newSessionCookie(v *vault.Vault, secure bool) *sessionCookie {
	store := sessions.NewCookieStore(v.Derive("session cookie signature", 32), v.Derive("session cookie cipher", 32))
	// The library's default is Secure and SameSite=None, which fails over plain HTTP.
	store.Options = &sessions.Options{Path: "/", HttpOnly: true, Secure: secure, SameSite: http.SameSiteLaxMode}
	store.MaxAge(int(people.SessionLifetime.Seconds()))
	return &sessionCookie{store: store}
}

// read returns the token, or "" when there is no cookie that decodes.
func (s *sessionCookie) read(c *fiber.Ctx) string {
	session, err := s.store.New(plainRequest(c, fiber.HeaderCookie), cookieName)
	if err != nil {
		return ""
	}
	token, _ := session.Values[tokenValue].(string)
	return token
}

// write sets the cookie, or deletes it when token is empty.
func (s *sessionCookie) write(c *fiber.Ctx, token string) error {
	session := sessions.NewSession(s.store, cookieName)
	session.Options, session.Values[tokenValue] = new(*s.store.Options), token
	if token == "" {
		session.Options.MaxAge = -1
	}
	written := headerWriter{header: http.Header{}}
	if err := s.store.Save(plainRequest(c), written, session); err != nil {
		return err
	}
	c.Response().Header.Add(fiber.HeaderSetCookie, written.header.Get(fiber.HeaderSetCookie))
	return nil
}

// plainRequest is as much of a request as a net/http library needs to see.
func plainRequest(c *fiber.Ctx, headers ...string) *http.Request {
	r := &http.Request{Method: c.Method(), Host: string(c.Request().Host()), Header: http.Header{}, URL: &url.URL{Path: c.Path()}}
	for _, name := range headers {
		r.Header.Set(name, c.Get(name))
	}
	return r
}

// headerWriter is a ResponseWriter for a library that only sets headers.
type headerWriter struct {
	http.ResponseWriter
	header http.Header
}

func (w headerWriter) Header() http.Header { return w.header }
