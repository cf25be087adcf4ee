package mask

import (
	"strings"
	"testing"
)

func TestShortSecretsDoNotDamageData(t *testing.T) {
	m := ForData("X", "user", "4821", "a/b+c", "long-enough")
	for given, want := range map[string]string{
		`{"sku":"X","code":"AX-1"}`:             `{"sku":"X","code":"AX-1"}`,
		`{"user":{"name":"username"}}`:          `{"user":{"name":"username"}}`,
		`{"sent":"k=a%2Fb%2Bc&x"}`:              `{"sent":"k=[hidden]\u0026x"}`,
		`{"id":948213,"ref":"A4821"}`:           `{"id":948213,"ref":"A4821"}`,
		`{"pin":4821,"why":"bad pin: 4821."}`:   `{"pin":"[hidden]","why":"bad pin: [hidden]."}`,
		`{"along-enough":"xlong\u002denoughx"}`: `{"a[hidden]":"x[hidden]x"}`,
	} {
		if got := m.JSON(given); got != want {
			t.Errorf("%s became %s, want %s", given, got, want)
		}
	}
}

func TestLongSecretThatOverlapsItselfIsHidden(t *testing.T) {
	secret := strings.Repeat("a", 1<<19)
	got := ForData(secret).String("<" + secret + secret + ">")
	if !strings.HasPrefix(got, "<"+Mark) || len(got) > len(secret)/200 {
		t.Errorf("%d bytes are left, from %.20s", len(got), got)
	}
}
