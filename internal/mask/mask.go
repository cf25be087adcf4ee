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
	given     []string
	leastWord int

	// Most masks never see any text, so the rest waits for the first use.
	once      sync.Once
	spellings []string
	// words are hidden only where no letter or digit touches them, and never in a name.
	words   []string
	longest int
}

// New returns a Mask for text that people read.
func New(secrets ...string) *Mask { return &Mask{given: secrets, leastWord: leastShown} }

// String returns s with every secret replaced by Mark.
func (m *Mask) String(s string) string {
	if s == "" || !m.prepare() {
		return s
	}
	return m.replace(s, len(s), m.words)
}

// Excerpt returns a masked copy of the start of body, at most limit bytes long.
// A secret that straddles the cut is hidden whole.
func (m *Mask) Excerpt(body []byte, limit int) []byte {
	if len(body) == 0 || !m.prepare() {
		return slices.Clone(cut(body, limit))
	}
	window := string(body[:min(len(body), limit+m.longest)])
	return cut([]byte(m.replace(window, len(cut(body, limit)), m.words)), limit)
}

// prepare reports whether there is anything to hide.
func (m *Mask) prepare() bool {
	if m == nil || len(m.given) == 0 {
		return false
	}
	m.once.Do(func() {
		spare := maxParts
		for _, secret := range m.given {
			parts := withParts(secret, m.leastWord == leastData)
			parts = parts[:min(len(parts), 1+spare)]
			spare -= len(parts) - 1
			for _, part := range parts {
				if len(part) >= leastAnywhere {
					m.spellings = appendSpellings(m.spellings, part)
				} else if len(part) >= m.leastWord {
					m.words = appendSpellings(m.words, part)
				}
			}
		}
		for _, spelling := range slices.Concat(m.spellings, m.words) {
			m.longest = max(m.longest, len(spelling))
		}
	})
	return m.longest > 0
}

// replace masks s[:end]. It finds every match before it changes anything, so
// that hiding one secret cannot break up another that overlaps it.
func (m *Mask) replace(s string, end int, words []string) string {
	var hidden []bool
	for _, spelling := range m.spellings {
		hidden = markMatches(hidden, s, spelling, false)
	}
	for _, word := range words {
		hidden = markMatches(hidden, s, word, true)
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

// markMatches sets hidden, which it makes on first need, for each byte of s that is part of a match.
func markMatches(hidden []bool, s, spelling string, asWord bool) []bool {
	// A long secret that overlaps itself everywhere would otherwise take quadratic time.
	stride := 1 + len(spelling)/256
	for from, marked := 0, 0; from < len(s); from += stride {
		i := strings.Index(s[from:], spelling)
		if i < 0 {
			break
		}
		if from += i; asWord && (inWord(s, from-1) || inWord(s, from+len(spelling))) {
			continue
		}
		if hidden == nil {
			hidden = make([]bool, len(s))
		}
		for marked = max(marked, from); marked < from+len(spelling); marked++ {
			hidden[marked] = true
		}
	}
	return hidden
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
