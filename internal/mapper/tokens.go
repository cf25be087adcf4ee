package mapper

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"hookline/internal/input"
)

var (
	closingQuotes = map[rune]string{'"': `"`, '\'': `'`, '`': "`", '“': `”“"`, '”': `”“"`, '„': `”“"`, '‘': `’'`, '’': `’'`}
	afterString   = regexp.MustCompile(`^[\pZ\t\r]*(?:[,:}\]\n]|//|/\*|# |$)`)
	bareKey       = regexp.MustCompile(`^[\pL\pN_$@<][\pL\pM\pN_$@<>. -]*\??`)
	blankToFill   = regexp.MustCompile(`^<[^<>\n]{0,200}>`)
	bareEnd       = regexp.MustCompile(`[,{}\[\]\n"]|[ \t](?://|# )|/\*|$`)
	jsonLiteral   = regexp.MustCompile(`^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$`)
	otherLiterals = map[string]string{"True": "true", "False": "false", "None": null, "NULL": null, "nil": null, "undefined": null}
)

// quoted reads a string in any kind of quotes, if one starts here.
func (r *reader) quoted() (n *Node, found bool, err error) {
	source, found, err := r.quotedSource()
	if !found || err != nil {
		return nil, found, err
	}
	text, ok := decode(source)
	if !ok {
		return &Node{Kind: Literal, Text: source}, true, nil
	}
	return stringNode(text), true, nil
}

// quotedSource respells the string as JSON does.
func (r *reader) quotedSource() (source string, found bool, err error) {
	opening, size := utf8.DecodeRuneInString(r.rest())
	closing, found := closingQuotes[opening]
	if !found {
		return "", false, nil
	}
	var out strings.Builder
	for at := r.at + size; at < len(r.text) && r.text[at] != '\n'; at += size {
		var c rune
		c, size = utf8.DecodeRuneInString(r.text[at:])
		switch after := r.text[at+size:]; {
		case c == '\\' && strings.HasPrefix(after, "'"):
			out.WriteByte('\'')
			size++
		case c == '\\' && (strings.HasPrefix(after, `"`) || strings.HasPrefix(after, `\`)):
			size++
			out.WriteString(r.text[at : at+size])
		// Any quote but JSON's may also be an apostrophe, so it closes only where a string can end.
		case strings.ContainsRune(closing, c) && (opening == '"' || afterString.MatchString(after)):
			r.at = at + size
			return `"` + repair(out.String()) + `"`, true, nil
		default:
			out.WriteRune(c)
		}
	}
	return "", true, r.fail("this quote is not closed on its line")
}

func (r *reader) key() (string, error) {
	source, found, err := r.quotedSource()
	if err != nil {
		return "", err
	}
	if found {
		key, _ := decode(source)
		return key, nil
	}
	key := bareKey.FindString(r.rest())
	if key == "" {
		return "", r.fail(`a name is missing here, as in "total": 12.50`)
	}
	r.at += len(key)
	return strings.TrimRight(key, " ?"), nil
}

// unquoted reads a number, a placeholder, a <blank> or plain words.
func (r *reader) unquoted() (*Node, error) {
	if strings.HasPrefix(r.rest(), "{{") {
		start, end := findPlaceholder(r.rest())
		if start != 0 {
			return nil, r.fail("this {{ is not closed by }}")
		}
		r.at += end
		return stringNode(repair(r.text[r.at-end : r.at])), nil
	}
	if blank := blankToFill.FindString(r.rest()); blank != "" {
		r.at += len(blank)
		return r.open(blank), nil
	}
	word := r.rest()[:bareEnd.FindStringIndex(r.rest())[0]]
	r.at += len(word)
	switch word = input.Trim(word); {
	case isEllipsis(word):
		return nil, nil
	case jsonLiteral.MatchString(word):
		return &Node{Kind: Literal, Text: word}, nil
	case otherLiterals[word] != "":
		return &Node{Kind: Literal, Text: otherLiterals[word]}, nil
	case typeOf(word) != anyType:
		return r.open(word), nil
	}
	return &Node{Kind: Text, Text: word}, nil
}

func (r *reader) open(hint string) *Node {
	n := &Node{Kind: Literal, Text: null}
	r.hints[n] = hint
	return n
}

func isEllipsis(text string) bool { return strings.Trim(text, ".…") == "" }
