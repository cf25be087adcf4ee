package template

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"hookline/internal/input"
)

var (
	blockStart = regexp.MustCompile(`^\{\{\s*#each\s`)
	blockEnd   = regexp.MustCompile(`^\{\{\s*/each\s*\}\}`)
)

// parseBlocks reads text in which {{#each path}}…{{/each}} repeats a part.
func parseBlocks(src string) (parsed, error) {
	if !utf8.ValidString(src) {
		return parsed{}, &Error{1, 1, "the template is not valid UTF-8"}
	}
	r := blockReader{reader: reader{parsed: parsed{src: src}}}
	parts, err := r.block(-1)
	r.parts = parts
	return r.parsed, err
}

type blockReader struct {
	reader
	at int
}

// block reads to the end of the loop that opened at an offset or, for -1, of the template.
func (r *blockReader) block(opened int) (parts []part, err error) {
	for {
		i := strings.Index(r.src[r.at:], "{{")
		if i < 0 && opened >= 0 {
			return nil, errorAt(r.src, opened, "this {{#each}} is not closed by {{/each}}")
		}
		if i < 0 {
			return append(parts, part{literal: r.src[r.at:]}), nil
		}
		p := part{literal: r.src[r.at : r.at+i]}
		r.at += i
		rest := r.src[r.at:]
		if end := blockEnd.FindString(rest); end != "" {
			if opened < 0 {
				return nil, errorAt(r.src, r.at, "this {{/each}} closes no {{#each}}")
			}
			r.at += len(end)
			return append(parts, p), nil
		}
		if start := blockStart.FindString(rest); start != "" {
			p.loop, err = r.loop(len(start))
		} else {
			var length int
			p.value, length, err = r.placeholder(rest, r.at)
			r.at += length
		}
		if err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
}

// loop reads a block whose opening words have a length.
func (r *blockReader) loop(opening int) (*loop, error) {
	opened := r.at
	if len(r.loops) == input.MaxDepth {
		return nil, errorAt(r.src, opened, "lists are nested more than %d deep", input.MaxDepth)
	}
	rest := r.src[opened+opening:]
	list, length, err := r.placeholder("{{"+rest[:min(len(rest), maxOpening)], opened)
	if err != nil {
		return nil, err
	}
	r.at += opening + length - len("{{")
	l, err := r.openLoop(list)
	if err != nil {
		return nil, err
	}
	defer r.closeLoop()
	l.parts, err = r.block(opened)
	return l, err
}

// maxOpening bounds the path and filters of an {{#each}}, which are copied to be read.
const maxOpening = 2 << 10
