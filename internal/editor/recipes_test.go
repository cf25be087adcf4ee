package editor

import (
	"fmt"
	"strings"
	"testing"
)

func TestCurlCredentialsBecomeSecrets(t *testing.T) {
	for _, c := range []struct{ command, field, want, secrets string }{
		{`curl https://erp.test/s -H 'Authorization: Bearer S3CRET'`, "auth.token", "{{secret.erp_test_token_2}}", "map[erp_test_token_2:S3CRET]"},
		{`curl https://erp.test/s -H 'Authorization: Token S3CRET'`, "headers", "Authorization: Token {{secret.erp_test_authorization}}", "map[erp_test_authorization:S3CRET]"},
		{`curl https://erp.test/s -H 'X-Api-Key: S3CRET'`, "auth.value", "{{secret.erp_test_x_api_key}}", "map[erp_test_x_api_key:S3CRET]"},
		{`curl https://erp.test/s -u till:S3CRET`, "auth.password", "{{secret.erp_test_password}}", "map[erp_test_password:S3CRET]"},
		{`curl https://erp.test/s -u S3CRET:`, "auth.username", "{{secret.erp_test_key}}", "map[erp_test_key:S3CRET]"},
		{`curl 'https://erp.test/s?a=1&api_key=S3CRET%2B'`, "url", "https://erp.test/s?a=1&api_key={{secret.erp_test_api_key}}", "map[erp_test_api_key:S3CRET+]"},
		{`curl https://erp.test/s -d password=S3CRET`, "body", "{\n  \"password\": \"{{secret.erp_test_password}}\"\n}", "map[erp_test_password:S3CRET]"},
		{`curl https://erp.test/s --json '{"apiKey":"S3CRET","total":3}'`, "body",
			"{\n  \"apiKey\": \"{{secret.erp_test_apikey}}\",\n  \"total\": \"{{trigger.data.total}}\"\n}", "map[erp_test_apikey:S3CRET]"},
		{`curl https://hooks.slack.com/services/S3CRET --json {}`, "url", "{{secret.hooks_slack_com_url}}", "map[hooks_slack_com_url:https://hooks.slack.com/services/S3CRET]"},
		{`curl https://erp.test/s -H 'Authorization: Bearer YOUR_TOKEN'`, "auth.token", "YOUR_TOKEN", "map[]"},
	} {
		f, stored := open("curl", c.command), map[string]string{}
		err := f.ImportCurl(f.sight(), []string{"erp_test_token"}, func(name, value string) error { stored[name] = value; return nil })
		if err != nil || f.Get(c.field) != c.want || fmt.Sprint(stored) != c.secrets || strings.Contains(f.Encode(), "S3CRET") {
			t.Errorf("%s: %s is %q with the secrets %v: %v", c.command, c.field, f.Get(c.field), stored, err)
		}
	}
}

func TestEveryRecipeAsksItsQuestions(t *testing.T) {
	for _, r := range Recipes() {
		values := open().Values
		r.Fill(values, []byte(order))
		values.Del("sends.was")
		if f := Open(values, wholeEvent); f.Err != nil {
			t.Errorf("%s: %v", r.Title, f.Err)
		} else if len(r.Questions) > 0 {
			asked := f.Mapping.Rows(f.sight()).Questions()
			if len(asked) != len(r.Questions) || !strings.Contains(asked[len(asked)-1].Result, "12.50") {
				t.Errorf("%s asks %d questions of %s", r.Title, len(asked), f.Get("body"))
			}
		}
	}
}

func TestAddressesThatAreCredentialsBecomeSecrets(t *testing.T) {
	for _, c := range []struct {
		recipe, typed, want string
		secret              bool
	}{
		{"", "https://erp.test/hook", "https://erp.test/hook", false},
		{"", " https://hooks.slack.com/services/T/B/x", "https://hooks.slack.com/services/T/B/x", true},
		{"teams", "https://anything.test/x", "https://anything.test/x", true},
		{"telegram", "123:AA-b_c", "https://api.telegram.org/bot123:AA-b_c/sendMessage", true},
		{"slack", "{{secret.channel}}", "{{secret.channel}}", false},
		{"slack", "not an address", "not an address", false},
	} {
		if got, secret := FindRecipe(c.recipe).URL(c.typed); got != c.want || secret != c.secret {
			t.Errorf("%q in %q gave %q, secret %v", c.typed, c.recipe, got, secret)
		}
	}
}
