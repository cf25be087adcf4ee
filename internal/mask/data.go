package mask

import "unicode/utf8"

// Below leastWord bytes a value is no secret, like the password X that some APIs
// ask for beside a key. Below leastAnywhere it occurs by chance inside other values.
const (
	leastWord     = 4
	leastAnywhere = 8
)

// ForData returns a Mask for an answer that later steps compute with. Hiding a short
// secret wherever its letters occur would damage the ids and names that they pass on.
func ForData(secrets ...string) *Mask {
	m := &Mask{}
	for _, secret := range secrets {
		if len(secret) >= leastAnywhere {
			m.secrets = append(m.secrets, secret)
		} else if len(secret) >= leastWord {
			m.words = appendSpellings(m.words, secret)
		}
	}
	return m
}

// Name is String for the name of a header or of a JSON member.
func (m *Mask) Name(s string) string {
	if s == "" || !m.prepare() {
		return s
	}
	return m.replace(s, len(s), nil)
}

func inWord(s string, at int) bool {
	if at < 0 || at >= len(s) {
		return false
	}
	c := s[at]
	return c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= utf8.RuneSelf
}
