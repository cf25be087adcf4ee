package mask

import "testing"

func TestPartsOfASecretAreHiddenAndNothingElse(t *testing.T) {
	const slack = "https://hooks.example.com/services/T01/B02/Zq8Lw3Xv9Kd2"
	for _, c := range []struct{ secret, given, want string }{
		{slack, "Cannot POST /services/T01/B02/Zq8Lw3Xv9Kd2", "Cannot POST [hidden]"},
		{slack, "Cannot POST /T01/B02/Zq8Lw3Xv9Kd2", "Cannot POST /T01/B02/[hidden]"},
		{slack, `{"path":"\/services\/T01\/B02\/Zq8Lw3Xv9Kd2"}`, `{"path":"[hidden]"}`},
		{slack, "All services at hooks.example.com are down, see https://example.com/", ""},
		{"https://x.test/webhooks?api-version=2016-06-01&sig=a%2Bb%2FcD9xyz", "Bad sig a+b/cD9xyz for webhooks of 2016-06-01", "Bad sig [hidden] for webhooks of 2016-06-01"},
		{"https://x.test/hook?token=opensesame", "No /hook?token=opensesame, and no token", "No [hidden], and no token"},
		{"https://shop:hunter@x.test/", "hunter is wrong for shop at /", "[hidden] is wrong for shop at /"},
		{"https://en7x3k9q2.pipe.test/", "There is no host named en7x3k9q2.pipe.test.", "There is no host named [hidden].pipe.test."},
		{"T01/B02/Zq8Lw3Xv9Kd2", "No token Zq8Lw3Xv9Kd2", "No token [hidden]"},
		{"ab%2Bcd%3Def", "got ab+cd=ef", "got [hidden]"},
		{"Bearer sk_live_12345", "sk_live_12345 is no Bearer token", "[hidden] is no Bearer token"},
		{"senha-ação", "senha-aÃ§Ã£o is wrong", "[hidden] is wrong"},
		{"X", "X-Api-Key is missing", ""},
		{"test", "The latest test failed", "The latest [hidden] failed"},
	} {
		if c.want == "" {
			c.want = c.given
		}
		if got := New(c.secret).String(c.given); got != c.want {
			t.Errorf("%s: got %q, want %q", c.secret, got, c.want)
		}
	}
}

func TestAURLForOthersHasNoCredential(t *testing.T) {
	for given, want := range map[string]string{
		"https://x.test/hook?token=Zq8Lw3Xv9Kd2#a":         "https://x.test/hook",
		"https://u:p@x.test:8443/v2/order-notifications":   "https://x.test:8443/v2/order-notifications",
		"https://hooks.test/services/T01/B02/Zq8Lw3Xv9Kd2": "https://hooks.test/services/T01/B02/[hidden]",
		"https://x.test/{{trigger.data.lines[0].id}}":      "https://x.test/{{trigger.data.lines[0].id}}",
		"{{secret.URL_1234567}}":                           "{{secret.URL_1234567}}",
		"/login?next=/hook":                                "/login",
	} {
		if got := URL(given); got != want {
			t.Errorf("%s: got %s", given, got)
		}
	}
}

func TestDataKeepsThePlainPathOfASecretURL(t *testing.T) {
	got := ForData("https://erp.test/api/v2/orders?key=Zq8Lw3Xv9Kd2").JSON(`{"next":"/api/v2/orders/7","echo":"Zq8Lw3Xv9Kd2"}`)
	if got != `{"next":"/api/v2/orders/7","echo":"[hidden]"}` {
		t.Errorf("got %s", got)
	}
}
