package template

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
)

const (
	dataPath = "trigger.data"
	// A quoted key is read with JSON's escapes in a body and a header alike, so
	// one spelling of a path serves both.
	quotedKey = `\['[^']*'\]|\[\\?"[^"]*"\]`
	bareKey   = `[^\s.\[\]{}'"]+`
)

var (
	placeholderPattern = regexp.MustCompile(`^\{\{((?:` + quotedKey + `|[^{}])*)\}\}`)
	stepPattern        = regexp.MustCompile(`^(?:\.` + bareKey + `|\.?\[(?:\d+|#)\]|\.?(?:` + quotedKey + `))`)
	secretNamePattern  = regexp.MustCompile(`^[A-Za-z0-9_-]{1,100}$`)
)

// placeholder is a variable, a secret, or else a path into the event's data.
type placeholder struct {
	path     string
	offset   int
	variable *variable
	secret   string
	// slot is where a lookup puts a data path's value.
	slot int
}

// step is one move into the data: to a key or position, or to each item of a list.
type step struct {
	key  string
	each bool
}

// ValidSecretName reports whether {{secret.NAME}} can refer to the name.
func ValidSecretName(name string) bool { return secretNamePattern.MatchString(name) }

// parsePlaceholder reads the placeholder that starts src[at:end] and returns
// the offset after it. A data path joins paths.
func parsePlaceholder(src string, at, end int, paths *lookup) (*placeholder, int, error) {
	m := placeholderPattern.FindStringSubmatch(src[at:end])
	if m == nil {
		return nil, 0, errorAt(src, at, "this {{ is not closed by }}; a placeholder looks like {{trigger.data.orderId}}")
	}
	p := &placeholder{path: input.Trim(m[1]), offset: at}
	if err := p.resolve(paths); err != nil {
		return nil, 0, errorAt(src, at, "%v", err)
	}
	return p, at + len(m[0]), nil
}

func (p *placeholder) resolve(paths *lookup) error {
	if i := slices.IndexFunc(variables, func(v variable) bool { return v.path == p.path }); i >= 0 {
		p.variable = &variables[i]
		return nil
	}
	if name, ok := strings.CutPrefix(p.path, "secret."); ok {
		if !ValidSecretName(name) {
			return errors.New("a secret's name is 1 to 100 letters, digits, _ and -")
		}
		p.secret = name
		return nil
	}
	rest, ok := strings.CutPrefix(p.path, dataPath)
	if !ok || rest != "" && rest[0] != '.' && rest[0] != '[' {
		return unknownPath(p.path)
	}
	steps, ok := parseSteps(rest)
	if !ok {
		return fmt.Errorf("the path %.80q cannot be read; write it like trigger.data.orderLines[0].sku, "+
			"and a key with spaces or dots like trigger.data['unit price']", p.path)
	}
	p.slot = paths.add(steps)
	return nil
}

func parseSteps(rest string) (steps []step, ok bool) {
	for rest != "" {
		text := stepPattern.FindString(rest)
		if text == "" || len(steps) == input.MaxDepth {
			return nil, false
		}
		rest, text = rest[len(text):], strings.TrimPrefix(text, ".")
		if text[0] == '[' {
			text = text[1 : len(text)-1]
		}
		each := text == "#"
		switch {
		case strings.HasPrefix(text, `\"`):
			text = strings.TrimSuffix(text[2:len(text)-1], `\`)
		case text[0] == '\'' || text[0] == '"':
			text = text[1 : len(text)-1]
		}
		if strings.Contains(text, `\`) {
			if !gjson.Valid(`"` + text + `"`) {
				return nil, false
			}
			text = gjson.Parse(`"` + text + `"`).Str
		}
		steps = append(steps, step{text, each})
	}
	return steps, true
}

func unknownPath(path string) error {
	if path == "" {
		return errors.New("this placeholder is empty")
	}
	root, _, _ := strings.Cut(path, ".")
	known := slices.DeleteFunc(append(Variables(), dataPath, "secret.NAME"), func(other string) bool {
		return !strings.HasPrefix(other, root+".")
	})
	if len(known) == 0 {
		return fmt.Errorf("unknown root %.40q; a path starts with trigger, execution, queue, flow, account, "+
			"store or secret, and the event's fields are under trigger.data", root)
	}
	return fmt.Errorf("unknown path %.80q; %s has %s", path, root, strings.Join(known, ", "))
}

// missing lists, once each, the paths that have no value in s.
func missing(parts []part, paths *lookup, s *Scope) []string {
	found := paths.find(s.Data)
	var list []string
	seen := map[string]bool{}
	for _, part := range parts {
		p := part.value
		if p == nil || p.secret != "" || seen[p.path] {
			continue
		}
		seen[p.path] = true
		if p.variable != nil && p.variable.optional && p.variable.get(s) == "" || p.variable == nil && found.at(p.slot) == "" {
			list = append(list, p.path)
		}
	}
	return list
}

// part is literal text, followed by a placeholder unless it is the last part.
type part struct {
	literal string
	value   *placeholder
	// whole marks a body's placeholder that is all of its string.
	whole bool
	// inUser marks a URL's secret that stands before the @.
	inUser bool
}
