package orders

import (
	"strings"
	"testing"

	"hookline/internal/problem"
)

const validKey = "35261012ABC34501DE35550010000001231123456784"

func TestAccessKeyIsTakenInItsUsualSpellings(t *testing.T) {
	for _, text := range []string{validKey, "NFe" + validKey, " NFe 3526 1012 ABC3 4501 DE35 5500 1000 0001 2311 2345\u00a06784\n"} {
		if key, err := accessKey(text); key != validKey {
			t.Errorf("%q gave %q, %v", text, key, err)
		}
	}
}

func TestCheckDigitIsZeroForTenAndEleven(t *testing.T) {
	// The last character weighs 2, so these sums leave 0, 1 and 2 over 11.
	for last, want := range map[string]byte{"0": '0', "6": '0', "1": '9'} {
		if got := CheckDigit(strings.Repeat("0", 42) + last); got != want {
			t.Errorf("…%s gave %c, want %c", last, got, want)
		}
	}
}

func TestBadBrazilianDocumentIsRefusedWithItsCause(t *testing.T) {
	for document, want := range map[string]string{
		`{}`:                     "required",
		`{"chaveAcesso":["x"]}`:  "as a string",
		`{"chaveAcesso":3.5e43}`: "this one has 6",
		`{"chaveAcesso":"` + validKey[:43] + `"}`:                         "this one has 43",
		`{"chaveAcesso":"` + validKey[:43] + `5"}`:                        "check digit 5",
		`{"chaveAcesso":"A` + validKey[1:] + `"}`:                         "7th to 18th",
		`{"chaveAcesso":"` + strings.ToLower(validKey) + `"}`:             "capital letters",
		`{"chaveAcesso":"` + validKey + `","protocolo":1352600004819201}`: "15 or 17 digits",
	} {
		_, err := tidyBrazilian(object(document))
		if refusal := problem.As(err); refusal == nil || !strings.Contains(refusal.Message, want) || !strings.HasPrefix(refusal.Field, "document.") {
			t.Errorf("%s gave %v, want %q", document, err, want)
		}
	}
}
