package mask

import (
	"encoding/json"
	"slices"
	"strings"
)

// JSON masks compact, valid JSON and keeps it valid. It looks inside each string,
// however that is escaped, and hides a number only if all of it is a secret.
func (m *Mask) JSON(compact string) string {
	if !m.prepare() || !strings.Contains(compact, `\`) && !slices.ContainsFunc(m.spellings, func(s string) bool { return strings.Contains(compact, s) }) {
		return compact
	}
	var out strings.Builder
	for compact != "" {
		token := firstToken(compact)
		compact = compact[len(token):]
		switch c := token[0]; {
		case c == '"':
			token = m.quoted(token)
		case c >= '0' && c <= '9' || c == '-':
			if slices.Contains(m.secrets, token) {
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

func (m *Mask) quoted(token string) string {
	text := token[1 : len(token)-1]
	if strings.Contains(text, `\`) {
		_ = json.Unmarshal([]byte(token), &text) // the token is valid
	}
	masked := m.String(text)
	if masked == text {
		return token
	}
	encoded, _ := json.Marshal(masked) // a string always marshals
	return string(encoded)
}
