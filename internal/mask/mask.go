package mask

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// Mark stands where a secret was.
const Mark = "[hidden]"

// Mask hides a set of secrets, in the spellings in which a receiver might echo
// them. It is safe for concurrent use, and a nil Mask hides nothing.
type Mask struct {
	secrets []string

	// Most masks never see any text, so the spellings wait for the first use.
	once      sync.Once
	spellings []string
	longest   int
}

// New returns a Mask for the secrets. Empty ones are ignored.
func New(secrets ...string) *Mask { return &Mask{secrets: secrets} }

// String returns s with every secret replaced by Mark.
func (m *Mask) String(s string) string {
	if s == "" || !m.prepare() {
		return s
	}
	return m.replace(s, len(s))
}

// Excerpt returns a masked copy of the start of body, at most limit bytes long.
// A secret that straddles the cut is hidden whole.
func (m *Mask) Excerpt(body []byte, limit int) []byte {
	if len(body) == 0 || !m.prepare() {
		return slices.Clone(cut(body, limit))
	}
	window := string(body[:min(len(body), limit+m.longest)])
	return cut([]byte(m.replace(window, len(cut(body, limit)))), limit)
}

// prepare reports whether there is anything to hide.
func (m *Mask) prepare() bool {
	if m == nil || len(m.secrets) == 0 {
		return false
	}
	m.once.Do(func() {
		for _, secret := range m.secrets {
			m.spellings = appendSpellings(m.spellings, secret)
		}
		for _, spelling := range m.spellings {
			m.longest = max(m.longest, len(spelling))
		}
	})
	return m.longest > 0
}

// replace masks s[:end]. It finds every match before it changes anything, so
// that hiding one secret cannot break up another that overlaps it.
func (m *Mask) replace(s string, end int) string {
	var hidden []bool
	for _, spelling := range m.spellings {
		for from, marked := 0, 0; ; from++ {
			i := strings.Index(s[from:], spelling)
			if i < 0 {
				break
			}
			if hidden == nil {
				hidden = make([]bool, len(s))
			}
			from += i
			for marked = max(marked, from); marked < from+len(spelling); marked++ {
				hidden[marked] = true
			}
		}
	}
	if hidden == nil {
		return s[:end]
	}
	var out strings.Builder
	for i := range end {
		if !hidden[i] {
			out.WriteByte(s[i])
		} else if i == 0 || !hidden[i-1] {
			out.WriteString(Mark)
		}
	}
	return out.String()
}

// cut shortens text to limit without splitting a character.
func cut(text []byte, limit int) []byte {
	if len(text) <= limit {
		return text
	}
	for end := limit; end >= 0 && end > limit-utf8.UTFMax; end-- {
		if utf8.RuneStart(text[end]) {
			return text[:end]
		}
	}
	return text[:limit]
}
