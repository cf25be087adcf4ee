package orders

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
	"hookline/internal/problem"
)

const accessKeyLength = 44

var (
	accessKeyPattern = regexp.MustCompile(`^[0-9]{6}[0-9A-Z]{12}[0-9]{26}$`)
	protocolPattern  = regexp.MustCompile(`^([0-9]{15}|[0-9]{17})$`)
)

// tidyBrazilian checks a Brazilian authorization's document, and returns it with
// the access key in its plain spelling.
func tidyBrazilian(document object) (object, error) {
	key, err := accessKey(document.text("chaveAcesso"))
	if err != nil {
		return nil, err
	}
	if given := document.get("protocolo"); given.Type != gjson.Null {
		protocol := document.text("protocolo")
		if !protocolPattern.MatchString(protocol) {
			return nil, problem.Invalid("document.protocolo", "document.protocolo must have 15 or 17 digits, not %.40s.", given.Raw)
		}
		if given.Type == gjson.String && given.Str != protocol {
			document = document.with("protocolo", quote(protocol))
		}
	}
	return document.with("chaveAcesso", quote(key)), nil
}

// accessKey returns a chave de acesso without its spaces and its NFe prefix.
func accessKey(text string) (string, error) {
	const field = "document.chaveAcesso"
	key := strings.Join(strings.FieldsFunc(input.Trim(text), unicode.IsSpace), "")
	if len(key) >= 3 && strings.EqualFold(key[:3], "NFe") {
		key = key[3:]
	}
	switch length := utf8.RuneCountInString(key); {
	case length == 0:
		return "", problem.Invalid(field, "%s is required in a Brazilian authorization: send the %d characters of the access key as a string.", field, accessKeyLength)
	case length != accessKeyLength:
		return "", problem.Invalid(field, "%s must have %d characters, and this one has %d. Send the whole access key as a string.", field, accessKeyLength, length)
	case !accessKeyPattern.MatchString(key):
		return "", problem.Invalid(field, "%s must be digits, of which only the 7th to 18th may be capital letters.", field)
	}
	body, last := key[:accessKeyLength-1], key[accessKeyLength-1]
	if want := CheckDigit(body); last != want {
		return "", problem.Invalid(field, "%s ends in the check digit %c, but its other characters give %c. One of them is mistyped: send the key as it was authorized.", field, last, want)
	}
	return key, nil
}

// CheckDigit returns the digit that ends a Brazilian access key, from the 43 characters before it.
func CheckDigit(body string) byte {
	sum := 0
	for i := range len(body) {
		sum += int(body[len(body)-1-i]-'0') * (2 + i%8)
	}
	if digit := 11 - sum%11; digit < 10 {
		return byte('0' + digit)
	}
	return '0'
}
