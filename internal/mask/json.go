package mask

import (
	"encoding/json"
	"slices"
	"strings"
)

// JSON masks compact, valid JSON and keeps it valid. It looks inside each string,
// however that is escaped, and hides a number only if all of it is a secret.
func (m *Mask) JSON(compact string) string {
	occurs := func(s string) bool { return strings.Contains(compact, s) }
	if !m.prepare() || !occurs(`\`) && !slices.ContainsFunc(m.spellings, occurs) && !slices.ContainsFunc(m.words, occurs) {
		return compact
	}
	var out strings.Builder
	for compact != "" {
		token := firstToken(compact)
		compact = compact[len(token):]
		switch c := token[0]; {
		case c == '"' && strings.HasPrefix(compact, ":"):
			token = maskQuoted(token, m.Name)
		case c == '"':
			token = maskQuoted(token, m.String)
		case c >= '0' && c <= '9' || c == '-':
			if slices.Contains(m.spellings, token) || slices.Contains(m.words, token) {
				token = `"` + Mark + `"`
			}
		}
		out.WriteString(token)
	}
	return out.String()
}

func firstToken(compact string) string {
	if compact[0] != '"' {
		if end := strings.IndexAny(compact, `",:[]{}`); end >= 0 {
			return compact[:max(end, 1)]
		}
		return compact
	}
	end := 1
	for ; compact[end] != '"'; end++ {
		if compact[end] == '\\' {
			end++
		}
	}
	return compact[:end+1]
}

func maskQuoted(token string, hide func(string) string) string {
	text := token[1 : len(token)-1]
	if strings.Contains(text, `\`) {
		_ = json.Unmarshal([]byte(token), &text) // the token is valid
	}
	masked := hide(text)
	if masked == text {
		return token
	}
	encoded, _ := json.Marshal(masked) // a string always marshals
	return string(encoded)
}
