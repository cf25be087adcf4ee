package template

import (
	"errors"
	"regexp"
	"slices"

	"hookline/internal/input"
)

var (
	plainPattern    = regexp.MustCompile(`^\{\{((?:` + quotedKey + `|[^{}])*)\}\}`)
	filteredPattern = regexp.MustCompile(`^\{\{\s*((?:` + quotedKey + `|[^\s{}'"])+)(\s+\|\s(?:'[^']*'|` + quotedKey + `|[^{}'])*)\}\}`)
	barPattern      = regexp.MustCompile(`\s\|\s`)
)

// placeholder is a path, and the filters that its value goes through.
type placeholder struct {
	*path
	filters []call
}

// part is literal text, followed by a placeholder or a loop unless it is the last part.
type part struct {
	literal string
	value   *placeholder
	loop    *loop
	// whole marks a JSON body's placeholder that is all of its string.
	whole bool
	// inUser marks a URL's secret that stands before the @.
	inUser bool
}

// loop repeats its parts for each item of a list.
type loop struct {
	list *placeholder
	// source is where the item stands among the template's sources.
	source int
	parts  []part
}

// source is JSON that a template reads, with every path that it reads there.
type source struct {
	// root is empty for the item of one of the template's own loops.
	root, step string
	paths      lookup
}

// parsed is what every kind of template has.
type parsed struct {
	src     string
	parts   []part
	sources []source
	paths   []*path
	// filtered is set when any placeholder has a filter.
	filtered bool
}

// reader builds a parsed template.
type reader struct {
	parsed
	// loops holds the sources of the open loops, the innermost last.
	loops []int
}

func (r *reader) sourceFor(root, step string) int {
	if i := slices.IndexFunc(r.sources, func(s source) bool { return s.root == root && s.step == step }); i >= 0 {
		return i
	}
	r.sources = append(r.sources, source{root: root, step: step})
	return len(r.sources) - 1
}

// openLoop makes item and index those of a new loop, until closeLoop.
func (r *reader) openLoop(list *placeholder) (*loop, error) {
	if list.secret != "" {
		return nil, errorAt(r.src, list.offset, "a secret is no list")
	}
	r.sources = append(r.sources, source{})
	r.loops = append(r.loops, len(r.sources)-1)
	return &loop{list: list, source: len(r.sources) - 1}, nil
}

func (r *reader) closeLoop() { r.loops = r.loops[:len(r.loops)-1] }

// placeholder reads the one that starts text, which stands at offset in the
// template, and returns its length.
func (r *reader) placeholder(text string, offset int) (*placeholder, int, error) {
	p, length, err := r.readPlaceholder(text, offset)
	if err != nil {
		return nil, 0, errorAt(r.src, offset, "%v", err)
	}
	return p, length, nil
}

// readPlaceholder tries a path alone first, since a key may hold a bar.
func (r *reader) readPlaceholder(text string, offset int) (_ *placeholder, length int, err error) {
	p := &placeholder{}
	err = errors.New("this {{ is not closed by }}; a placeholder looks like {{trigger.data.orderId}}")
	if m := plainPattern.FindStringSubmatch(text); m != nil {
		if p.path, err = r.path(input.Trim(m[1]), offset); err == nil {
			return p, len(m[0]), nil
		}
		if barPattern.MatchString(m[1]) {
			err = errors.New("this placeholder cannot be read; write a path and then its filters, with text in single quotes, " +
				"as in {{trigger.data.note | default: 'none'}}")
		}
	}
	m := filteredPattern.FindStringSubmatch(text)
	if m == nil {
		return nil, 0, err
	}
	if p.path, err = r.path(m[1], offset); err != nil {
		return nil, 0, err
	}
	if p.secret != "" {
		return nil, 0, errSecretInFilter
	}
	r.filtered = true
	p.filters, err = r.calls(m[2], offset)
	return p, len(m[0]), err
}

// Read is a place where a template reads something that not every template may.
type Read struct {
	// Secret is a secret's name. Step is a step's id, and Member the first key under it, if any.
	Secret, Step, Member string
	// Item is set for item and index, outside the template's own loops.
	Item bool

	src    string
	offset int
}

// Refuse returns an *Error at the place of the read.
func (r Read) Refuse(format string, args ...any) error {
	return errorAt(r.src, r.offset, format, args...)
}

// Reads lists the uses of secrets, steps and an outer loop, in order.
func (t *parsed) Reads() (reads []Read) {
	for _, p := range t.paths {
		if p.secret != "" || p.step != "" || p.outer {
			reads = append(reads, Read{Secret: p.secret, Step: p.step, Member: p.member, Item: p.outer, src: t.src, offset: p.offset})
		}
	}
	return reads
}
