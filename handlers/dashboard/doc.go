// Package dashboard holds the pages' handlers. Each parses, calls one operation,
// and renders a view or redirects; web has checked the session, the role and the
// form's tokens before. It imports handlers, views and everything below them.
package dashboard
