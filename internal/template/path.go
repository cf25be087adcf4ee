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

// The paths under which JSON stands.
const (
	dataPath  = "trigger.data"
	stepsPath = "steps"
	itemPath  = "item"
	indexPath = "index"
)

const (
	// A quoted key is read with JSON's escapes in a body and a header alike, so
	// one spelling of a path serves both.
	quotedKey = `\['[^']*'\]|\[\\?"[^"]*"\]`
	bareKey   = `[^\s.\[\]{}'"]+`
)

var (
	movePattern       = regexp.MustCompile(`^(?:\.` + bareKey + `|\.?\[(?:\d+|#)\]|\.?(?:` + quotedKey + `))`)
	secretNamePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,100}$`)
)

// path is a variable, a secret, a loop's index, or else a place in some JSON.
type path struct {
	text   string
	offset int

	variable *variable
	secret   string
	index    bool
	// source is the JSON's place among the template's sources, and slot is where
	// that source's lookup puts the value.
	source, slot int
	// step and member are set for steps.STEP.MEMBER.
	step, member string
	// outer marks an item or an index that no loop of the template itself gives.
	outer bool
}

// move goes one level into JSON: to a key or position, or to each item of a list.
type move struct {
	key  string
	each bool
}

// ValidSecretName reports whether {{secret.NAME}} can refer to the name.
func ValidSecretName(name string) bool { return secretNamePattern.MatchString(name) }

// under returns what follows root in a path.
func under(text, root string) (rest string, ok bool) {
	rest, ok = strings.CutPrefix(text, root)
	return rest, ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// path reads a path that stands at offset in the template.
func (r *reader) path(text string, offset int) (*path, error) {
	p := &path{text: text, offset: offset}
	if err := r.resolve(p); err != nil {
		return nil, err
	}
	r.paths = append(r.paths, p)
	return p, nil
}

func (r *reader) resolve(p *path) error {
	if i := slices.IndexFunc(variables, func(v variable) bool { return v.path == p.text }); i >= 0 {
		p.variable = &variables[i]
		return nil
	}
	if name, ok := strings.CutPrefix(p.text, "secret."); ok {
		if p.secret = name; !ValidSecretName(name) {
			return errors.New("a secret's name is 1 to 100 letters, digits, _ and -")
		}
		return nil
	}
	if p.text == indexPath {
		p.index, p.outer = true, len(r.loops) == 0
		return nil
	}
	for _, root := range []string{dataPath, itemPath, stepsPath} {
		if rest, ok := under(p.text, root); ok {
			return r.resolveMoves(p, root, rest)
		}
	}
	return unknownPath(p.text)
}

func (r *reader) resolveMoves(p *path, root, rest string) error {
	moves, ok := parseMoves(rest)
	switch {
	case !ok && strings.Contains(rest, "|"):
		return fmt.Errorf("the path %.80q cannot be read; a filter needs a space on each side of its bar, as in trigger.data.total | number", p.text)
	case !ok:
		return fmt.Errorf("the path %.80q cannot be read; write it like trigger.data.orderLines[0].sku, "+
			"and a key with spaces or dots like trigger.data['unit price']", p.text)
	case root == stepsPath && (len(moves) == 0 || moves[0].key == ""):
		return errors.New("steps needs a step's id, as in steps.find.body")
	case root == stepsPath:
		if p.step, moves = moves[0].key, moves[1:]; len(moves) > 0 {
			p.member = moves[0].key
		}
		p.source = r.sourceFor(root, p.step)
	case root == itemPath && len(r.loops) > 0:
		p.source = r.loops[len(r.loops)-1]
	default:
		p.source, p.outer = r.sourceFor(root, ""), root == itemPath
	}
	p.slot = r.sources[p.source].paths.add(moves)
	return nil
}

func parseMoves(rest string) (moves []move, ok bool) {
	for rest != "" {
		text := movePattern.FindString(rest)
		if text == "" || len(moves) == input.MaxDepth {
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
		moves = append(moves, move{text, each})
	}
	return moves, true
}

func unknownPath(text string) error {
	if text == "" {
		return errors.New("this placeholder is empty")
	}
	root, _, _ := strings.Cut(text, ".")
	known := slices.DeleteFunc(append(Variables(), dataPath, "secret.NAME"), func(other string) bool {
		return !strings.HasPrefix(other, root+".")
	})
	if len(known) == 0 {
		return fmt.Errorf("unknown root %.40q; a path starts with trigger, steps, item, execution, queue, flow, account, "+
			"store or secret, and the event's fields are under trigger.data", root)
	}
	return fmt.Errorf("unknown path %.80q; %s has %s", text, root, strings.Join(known, ", "))
}

// Selector finds one place in JSON, by a path with no root: customer.id, or [0].id.
type Selector struct {
	paths lookup
	slot  int
}

// ParseSelector reads a Selector. An empty one selects the whole.
func ParseSelector(text string) (*Selector, error) {
	rest := text
	if rest != "" && rest[0] != '[' {
		rest = "." + rest
	}
	moves, ok := parseMoves(rest)
	if !ok {
		return nil, fmt.Errorf("the path %.80q cannot be read; write it like customer.id or items[0].sku", text)
	}
	s := &Selector{}
	s.slot = s.paths.add(moves)
	return s, nil
}

// Find returns the JSON text at the place, or "" when there is none.
func (s *Selector) Find(compact string) string { return s.paths.find(compact).at(s.slot) }

// KeysUnder returns the keys and positions by which a path goes on from a root. It
// reports false for a path elsewhere, and for one that goes through each item of a list.
func KeysUnder(text, root string) (keys []string, ok bool) {
	rest, ok := under(text, root)
	if !ok {
		return nil, false
	}
	moves, ok := parseMoves(rest)
	for _, m := range moves {
		keys, ok = append(keys, m.key), ok && !m.each
	}
	return keys, ok
}
