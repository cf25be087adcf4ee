package template

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unsafe"

	"github.com/tidwall/gjson"

	"hookline/internal/mask"
)

// One rendering may do maxWork, where a byte that a loop or a filter handles
// counts 1. Loops inside loops could otherwise run for hours and write nothing.
const (
	maxWork  = 64 << 20
	stepWork = 256
)

var errTooMuchWork = errors.New("the template repeats or converts too much for one request; use fewer lists inside lists")

// rendering is one use of a template. Its values share the scope's memory, so
// they must not outlive it.
type rendering struct {
	*parsed
	scope *Scope
	// found has each source's values, from its first use.
	found []values
	index int
	work  int
	// missing collects the paths that have no value, if noting is set.
	noting  bool
	missing []string
	// lost names a step whose result was read, and is Lost.
	lost string
}

func (t *parsed) start(s *Scope) rendering {
	return rendering{parsed: t, scope: s, found: make([]values, len(t.sources)), index: s.Index}
}

// MostWork is what rendering can take, when the data that it reads has size bytes.
func (t *parsed) MostWork(size int) int {
	if t.filtered || slices.ContainsFunc(t.sources, func(s source) bool { return s.root == "" }) {
		return maxWork
	}
	return min(len(t.src)+len(t.paths)*size, maxWork)
}

func view(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

func (r *rendering) spend(bytes int) error {
	r.scope.Work += bytes + stepWork
	if r.work += bytes + stepWork; r.work > cmp.Or(r.scope.MaxWork, maxWork) {
		return errTooMuchWork
	}
	return nil
}

// raw returns the JSON text at a path that is no secret, and "" when it is missing.
func (r *rendering) raw(p *path) string {
	switch {
	case p.variable != nil:
		if text := p.variable.get(r.scope); text != "" || !p.variable.optional {
			return quoteText(text)
		}
		return ""
	case p.index && p.outer && r.scope.Item == nil:
		return ""
	case p.index:
		return strconv.Itoa(r.index)
	}
	if s := &r.sources[p.source]; !r.found[p.source].known {
		data := r.scope.Data
		switch s.root {
		case stepsPath:
			output := r.scope.Steps[s.step]
			if data = output.JSON; output.Lost {
				r.lost = s.step
			}
		case itemPath:
			data = r.scope.Item
		}
		r.found[p.source] = s.paths.find(view(data))
	}
	return r.found[p.source].at(p.slot)
}

// sensitive reports whether the value comes, in whole or in part, from a step that may not be shown.
func (r *rendering) sensitive(p *placeholder) bool {
	hides := func(p *path) bool {
		if p == nil || p.variable != nil || p.secret != "" || p.index {
			return false
		}
		return r.found[p.source].sensitive || p.step != "" && r.scope.Steps[p.step].Sensitive
	}
	return hides(p.path) || slices.ContainsFunc(p.filters, func(c call) bool {
		return slices.ContainsFunc(c.args, func(a argument) bool { return hides(a.path) })
	})
}

// value returns a placeholder's JSON text, and "" when it is missing.
func (r *rendering) value(p *placeholder) (string, error) {
	if p.secret != "" {
		return r.secret(p.secret)
	}
	raw, err := r.filter(p)
	if r.lost != "" && r.sensitive(p) {
		return quoteText(mask.Mark), r.refuseLost()
	}
	if err != nil || raw == "" || !r.sensitive(p) {
		return raw, err
	}
	if r.scope.Masked {
		return quoteText(mask.Mark), nil
	}
	r.scope.reveal(raw)
	return raw, nil
}

// refuseLost keeps a request from going out without a value that it once had.
func (r *rendering) refuseLost() error {
	if r.lost == "" || r.scope.Masked {
		return nil
	}
	return fmt.Errorf("the result of the step %s went with the lost secret key; a replay runs that step again", r.lost)
}

func (r *rendering) secret(name string) (string, error) {
	if r.scope.Masked {
		return quoteText(mask.Mark), nil
	}
	value, ok := r.scope.Secrets[name]
	if !ok {
		return "", noSecret(name)
	}
	return quoteText(value), nil
}

func noSecret(name string) error { return fmt.Errorf("there is no secret named %q", name) }

// filter returns the path's value after its filters.
func (r *rendering) filter(p *placeholder) (raw string, err error) {
	raw = r.raw(p.path)
	absent := raw == ""
	for _, c := range p.filters {
		args := make([]string, len(c.args))
		for i, a := range c.args {
			if args[i] = a.literal; a.path != nil {
				args[i] = r.raw(a.path)
			}
			if err := r.spend(len(args[i])); err != nil {
				return "", err
			}
		}
		given := raw
		if raw, err = c.apply(given, args); err != nil {
			if given = describe(given); r.sensitive(p) {
				given, err = "a hidden value", errors.New("the value or an argument does not suit it")
			}
			return "", fmt.Errorf("the filter %s cannot take %s, from %s: %w", c.Name, given, p.text, err)
		}
		if err := r.spend(len(given) + len(raw) + c.work); err != nil {
			return "", err
		}
		absent = absent && (c.Name != defaultFilter || raw == "")
	}
	if r.noting && absent && !slices.Contains(r.missing, p.text) {
		r.missing = append(r.missing, p.text)
	}
	return raw, nil
}

// repeat calls each for every item of a loop's list. A missing list has none.
func (r *rendering) repeat(l *loop, each func(index int) error) error {
	raw, err := r.filter(l.list)
	if err = cmp.Or(r.refuseLost(), err); err != nil || isNull(raw) {
		return err
	}
	sensitive := r.sensitive(l.list)
	if raw[0] != '[' {
		if raw = describe(raw); sensitive {
			raw = "a hidden value"
		}
		return fmt.Errorf("%s is %s, not a list", l.list.text, raw)
	}
	outer, n := r.index, 0
	defer func() { r.index = outer }()
	for _, item := range gjson.Parse(raw).ForEach {
		if err := r.spend(len(item.Raw)); err != nil {
			return err
		}
		r.found[l.source], r.index = r.sources[l.source].paths.find(item.Raw), n
		r.found[l.source].sensitive = sensitive
		if err := each(n); err != nil {
			return err
		}
		n++
	}
	return nil
}

// note looks at every placeholder, for the sake of what that leaves in the rendering and its scope.
func (r *rendering) note(parts []part) error {
	for _, part := range parts {
		switch {
		case part.loop != nil:
			if err := r.repeat(part.loop, func(int) error { return r.note(part.loop.parts) }); errors.Is(err, errTooMuchWork) {
				return err
			}
		case part.value != nil:
			_, _ = r.value(part.value) // rendering reports a fault
			if err := r.spend(0); err != nil {
				return err
			}
		}
	}
	return nil
}

// Missing lists, once each, the paths that have no value in s and no default.
func (t *parsed) Missing(s *Scope) []string {
	r := t.start(s)
	r.noting = true
	_ = r.note(t.parts) // what was found until then will do
	return r.missing
}

// Reveal adds to s.Revealed what the template would send of sensitive steps.
func (t *parsed) Reveal(s *Scope) {
	if slices.ContainsFunc(t.sources, func(source source) bool { return s.Steps[source.step].Sensitive }) {
		r := t.start(s)
		_ = r.note(t.parts) // a template that does too much is never sent
	}
}
