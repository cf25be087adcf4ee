package input

import "testing"

func TestIDCleansPastedText(t *testing.T) {
	for text, want := range map[string]string{
		"\uFEFF\u00a0 Order-A \u200b\r\n":        "Order-A",
		" 7B0C6F1E-52D4-4C0B-9A57-3E1F0D2A8C44 ": "7b0c6f1e-52d4-4c0b-9a57-3e1f0d2a8c44",
		"ZB0C6F1E-52D4-4C0B-9A57-3E1F0D2A8C44":   "ZB0C6F1E-52D4-4C0B-9A57-3E1F0D2A8C44",
		"a\x00b\xff":                             "a\ufffdb\ufffd",
	} {
		if got := ID(text); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestLineRefusesWhatCannotBeStored(t *testing.T) {
	for text, want := range map[string]string{"\u00a0São\n": "São", "": "", "12345": "12345"} {
		if got, err := Line("name", text, 5); err != nil || got != want {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for text, words := range map[string]string{"a\nb": "line break", "a\x00": "control", "\xff": "UTF-8", "123456": "5 bytes"} {
		_, err := Line("name", text, 5)
		if refused(t, err, 400, words).Field != "name" {
			t.Errorf("%q: no field", text)
		}
	}
}
