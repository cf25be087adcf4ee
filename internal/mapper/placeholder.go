package mapper

import (
	"strings"

	"hookline/internal/input"
)

const bar = " | "

// rewrite passes the text between placeholders through literal, and each
// placeholder, with its braces, through placeholder.
func rewrite(text string, literal, placeholder func(string) string) string {
	var out strings.Builder
	for {
		start, end := findPlaceholder(text)
		if start < 0 {
			return out.String() + literal(text)
		}
		out.WriteString(literal(text[:start]))
		out.WriteString(placeholder(text[start:end]))
		text = text[end:]
	}
}

func unchanged(text string) string { return text }

// findPlaceholder returns the bounds of the first one, or -1 twice.
func findPlaceholder(text string) (start, end int) {
	start = -1
	for at := 0; at < len(text); at++ {
		switch {
		case strings.HasPrefix(text[at:], "{{"):
			start = at
		case start < 0, at == start+1:
		case strings.HasPrefix(text[at:], "}}"):
			return start, at + 2
		case text[at] == '{', text[at] == '}':
			start = -1
		default:
			at = quoteEnd(text, at)
		}
	}
	return -1, -1
}

// quoteEnd is where the quoted key or argument that opens at at closes, or at if none does.
func quoteEnd(text string, at int) int {
	for _, opening := range []string{"'", `["`, `[\"`} {
		if rest, ok := strings.CutPrefix(text[at:], opening); ok {
			if i := strings.IndexByte(rest, opening[len(opening)-1]); i >= 0 {
				return at + len(opening) + i
			}
		}
	}
	return at
}

// asField reads a string that is one placeholder and nothing else.
func asField(text string) (path, filters string, ok bool) {
	if start, end := findPlaceholder(text); start != 0 || end != len(text) {
		return "", "", false
	}
	path = text[2 : len(text)-2]
	for at := 0; at < len(path); at = quoteEnd(path, at) + 1 {
		if strings.HasPrefix(path[at:], bar) {
			path, filters = path[:at], path[at+len(bar):]
			break
		}
	}
	path = input.Trim(path)
	return path, input.Trim(filters), path != ""
}

func placeholderOf(path, filters string) string {
	if filters == "" {
		return "{{" + path + "}}"
	}
	return "{{" + path + bar + filters + "}}"
}
