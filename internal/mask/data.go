package mask

import "unicode/utf8"

// Below leastAnywhere bytes a secret occurs by chance inside other values, so it is hidden only
// as a word. Below the other two it is no secret, like the password X that some APIs ask for beside a key.
const (
	leastShown    = 3
	leastData     = 4
	leastAnywhere = 8
)

// ForData returns a Mask for an answer that later steps compute with. It leaves more
// short values alone than New does, since hiding one would damage what they pass on.
func ForData(secrets ...string) *Mask { return &Mask{given: secrets, leastWord: leastData} }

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
