package curl

import (
	"bytes"
	"encoding/json"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var nestedName = regexp.MustCompile(`^([^\[\]]+)\[((?:[^\[\]]*\]\[){0,30}[^\[\]]*)\]$`)

// formField has either values or members.
type formField struct {
	values  []string
	keys    []string
	members map[string]*formField
}

// formAsJSON reports false for data that is not name=value pairs of text.
func formAsJSON(data string, notes *notes) (string, bool) {
	var root formField
	for pair := range strings.SplitSeq(data, "&") {
		if pair = strings.TrimLeft(pair, " \t\n"); pair == "" {
			continue
		}
		name, value, isPair := strings.Cut(pair, "=")
		name, value = unescape(name, url.QueryUnescape), unescape(value, url.QueryUnescape)
		if !isPair || strings.HasPrefix(pair, "{") || !utf8.ValidString(name) || !utf8.ValidString(value) {
			return "", false
		}
		field := root.find(splitName(name))
		if field == nil {
			return "", false
		}
		if field.values = append(field.values, value); len(field.values) > 1 {
			notes.add("A form field that was given twice became a list, which is sent as name[0] and name[1].")
		}
	}
	var compact, indented bytes.Buffer
	root.write(&compact, false)
	err := json.Indent(&indented, compact.Bytes(), "", "  ")
	return strings.TrimSpace(indented.String()), err == nil && len(root.keys) > 0
}

func splitName(name string) []string {
	m := nestedName.FindStringSubmatch(name)
	if m == nil {
		return []string{name}
	}
	return append([]string{m[1]}, strings.Split(m[2], "][")...)
}

// find makes the field at path. It is nil if one name would have both a value and members.
func (f *formField) find(path []string) *formField {
	for i, key := range path {
		if f.values != nil {
			return nil
		}
		if key == "" && i > 0 {
			key = f.nextPosition(path[i+1:])
		}
		if f.members == nil {
			f.members = map[string]*formField{}
		}
		if f.members[key] == nil {
			f.keys, f.members[key] = append(f.keys, key), &formField{}
		}
		f = f.members[key]
	}
	if f.members != nil {
		return nil
	}
	return f
}

// nextPosition numbers a []. As in Rails, a[][x] and a[][y] fill one element until a name repeats.
func (f *formField) nextPosition(rest []string) string {
	if len(rest) > 0 && len(f.keys) > 0 {
		last := f.keys[len(f.keys)-1]
		if element := f.members[last]; element.values == nil && element.members[rest[0]] == nil {
			return last
		}
	}
	return strconv.Itoa(len(f.keys))
}

func (f *formField) isList() bool {
	for i, key := range f.keys {
		if key != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

func (f *formField) write(out *bytes.Buffer, mayBeList bool) {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	switch {
	case len(f.values) == 1:
		_ = encoder.Encode(f.values[0]) // strings always encode
		return
	case len(f.values) > 1:
		_ = encoder.Encode(f.values)
		return
	}
	brackets := "{}"
	if mayBeList && f.isList() {
		brackets = "[]"
	}
	out.WriteByte(brackets[0])
	for i, key := range f.keys {
		if i > 0 {
			out.WriteByte(',')
		}
		if brackets == "{}" {
			_ = encoder.Encode(key)
			out.WriteByte(':')
		}
		f.members[key].write(out, true)
	}
	out.WriteByte(brackets[1])
}
