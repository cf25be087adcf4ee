package template

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

const maxCalls = 20

var (
	namePattern     = regexp.MustCompile(`^\s+\|\s+([^\s:|]*)(\s*:)?`)
	argumentPattern = regexp.MustCompile(`^\s*('[^']*'|(?:` + quotedKey + `|[^\s,'|])+)(\s*,)?`)
	numberLiteral   = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?$`)

	errSecretInFilter = errors.New("a secret takes no filter and is no filter's argument, since the result could not be masked")
)

// call is one use of a filter.
type call struct {
	*Filter
	args []argument
}

// argument is a path, or else JSON text.
type argument struct {
	literal string
	path    *path
}

func (c call) apply(raw string, args []string) (string, error) {
	if isNull(raw) && !c.takesNull {
		return raw, nil
	}
	out, err := c.run(raw, args)
	if err == nil && len(out) > MaxRendered {
		return "", errResultTooLarge
	}
	return out, err
}

// calls reads what follows a placeholder's path.
func (r *reader) calls(text string, offset int) (calls []call, err error) {
	for strings.TrimSpace(text) != "" {
		m := namePattern.FindStringSubmatch(text)
		if m == nil {
			return nil, fmt.Errorf("%.40q cannot be read; a filter follows a bar with a space on each side, and its arguments follow a colon, "+
				"as in | times: 100 | round", strings.TrimSpace(text))
		}
		if len(calls) == maxCalls {
			return nil, fmt.Errorf("a placeholder may have at most %d filters", maxCalls)
		}
		var c call
		if c.Filter, err = findFilter(m[1]); err != nil {
			return nil, err
		}
		text = text[len(m[0]):]
		for more := m[2] != ""; more; {
			if m = argumentPattern.FindStringSubmatch(text); m == nil {
				return nil, fmt.Errorf("the filter %s lacks an argument; write it like %s", c.Name, c.Example)
			}
			a, err := r.argument(m[1], offset)
			if err != nil {
				return nil, fmt.Errorf("the filter %s: %w", c.Name, err)
			}
			c.args, text, more = append(c.args, a), text[len(m[0]):], m[2] != ""
		}
		if err := c.check(); err != nil {
			return nil, err
		}
		calls = append(calls, c)
	}
	return calls, nil
}

func findFilter(name string) (*Filter, error) {
	if i := slices.IndexFunc(filters, func(f Filter) bool { return f.Name == name }); i >= 0 {
		return &filters[i], nil
	}
	names := make([]string, len(filters))
	for i, f := range filters {
		names[i] = f.Name
	}
	return nil, fmt.Errorf("unknown filter %.40q; there are %s", name, strings.Join(names, ", "))
}

func (r *reader) argument(text string, offset int) (a argument, err error) {
	switch {
	case text[0] == '\'':
		// Like a quoted key it takes JSON's escapes, which a JSON body forces on it.
		inside := text[1 : len(text)-1]
		if gjson.Valid(`"` + inside + `"`) {
			inside = gjson.Parse(`"` + inside + `"`).Str
		}
		return argument{literal: quoteText(inside)}, nil
	case numberLiteral.MatchString(text), text == "true", text == "false":
		return argument{literal: text}, nil
	case !strings.Contains(text, ".") && !strings.HasPrefix(text, itemPath) && text != indexPath, strings.ContainsAny(text[:1], `"\`):
		return a, fmt.Errorf("the argument %.40s is no number or path; text goes in single quotes", text)
	}
	if a.path, err = r.path(text, offset); err == nil && a.path.secret != "" {
		err = errSecretInFilter
	}
	return a, err
}

// check refuses on save what would fail on every event.
func (c call) check() error {
	if len(c.args) < c.required || len(c.args) > len(c.params) {
		return fmt.Errorf("the filter %s has %d arguments; write it like %s", c.Name, len(c.args), c.Example)
	}
	for i, a := range c.args {
		if a.path == nil && c.params[i] != nil {
			if err := c.params[i](a.literal); err != nil {
				return fmt.Errorf("the filter %s: %w", c.Name, err)
			}
		}
	}
	return nil
}
