package dashboard

import (
	"net/http"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

func TestASessionBehindProxiesHasTheAddressThatTheyVouchFor(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t), func(s *cli.Settings) { s.TrustedProxy = []string{"127.0.0.0/8"} })
	email, v := n.SignIn(models.RoleAdmin, "").Email, n.Visitor()
	form := v.Get("/login").Form("Sign in", "email", email, "password", rig.Password)
	v.Do(http.MethodPost, form.Path, form.Values, "X-Forwarded-For", "198.51.100.1, 203.0.113.9:51234, 127.0.0.2")
	v.Get("/profile").Has("203.0.113.9").Lacks("198.51.100.1", "51234")
}
