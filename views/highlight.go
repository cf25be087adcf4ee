package views

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
)

// A text past maxHighlighted is shown without colours, and one past maxShown is cut.
const (
	maxHighlighted = 24 << 10
	maxShown       = 128 << 10
)

// piece is a run of text with one CSS class, or none.
type piece struct{ class, text string }

// Indented lays JSON out over lines. Digits, escapes and key order stay as they
// are. Any other text, and one too long to show whole, is returned unchanged.
func Indented(text string) string {
	var out bytes.Buffer
	if len(text) > maxShown || json.Indent(&out, []byte(text), "", "  ") != nil || out.Len() > 2*maxShown {
		return text
	}
	return out.String()
}

func highlighted(text string) []piece {
	if len(text) > maxShown {
		return []piece{{text: readable([]byte(text[:maxShown]))}}
	}
	text = Indented(readable([]byte(text)))
	if len(text) > maxHighlighted || !json.Valid([]byte(text)) {
		return []piece{{text: text}}
	}
	tokens, err := chroma.Tokenise(chroma.Coalesce(lexers.Get("json")), nil, text)
	if err != nil {
		return []piece{{text: text}}
	}
	pieces := make([]piece, len(tokens))
	for i, token := range tokens {
		pieces[i].text = token.Value
		switch {
		case token.Type == chroma.NameTag:
			pieces[i].class = "key"
		case token.Type.InSubCategory(chroma.LiteralString):
			pieces[i].class = "string"
		case token.Type.InSubCategory(chroma.LiteralNumber), token.Type.InCategory(chroma.Keyword):
			pieces[i].class = "literal"
		}
	}
	return pieces
}

// shellWord quotes text for a POSIX shell.
func shellWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
