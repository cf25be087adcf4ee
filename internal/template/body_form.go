package template

import (
	"errors"
	"net/url"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/mask"
)

var errFormNeedsObject = errors.New(`a form's template must give a JSON object, such as {"name": "{{trigger.data.name}}"}`)

func parseForm(src string) (parsed, error) {
	t, err := parseJSON(src)
	if err != nil {
		return t, err
	}
	if first := t.parts[0]; !strings.HasPrefix(first.literal, "{") && (first.literal != "" || !first.whole) {
		return t, &Error{1, 1, errFormNeedsObject.Error()}
	}
	return t, nil
}

// appendForm writes a JSON object URL-encoded, with nested values as a[b][0].
// A null is an empty value, and an empty list or object is left out.
func appendForm(dst []byte, object string, masked bool) ([]byte, error) {
	if object[0] != '{' {
		return dst, errFormNeedsObject
	}
	w := formWriter{out: dst, start: len(dst), masked: masked}
	err := w.members(gjson.Parse(object), "")
	return w.out, err
}

type formWriter struct {
	out    []byte
	start  int
	work   int
	masked bool
}

func (w *formWriter) members(parent gjson.Result, prefix string) error {
	for key, member := range parent.ForEach {
		name := key.Str
		if key.Type == gjson.Number {
			name = strconv.Itoa(int(key.Num))
		}
		if prefix != "" {
			name = prefix + "[" + name + "]"
		}
		if w.work += len(name); w.work > maxWork {
			return errTooMuchWork
		}
		if member.Type != gjson.JSON {
			w.pair(name, plainText(member.Raw))
		} else if err := w.members(member, name); err != nil {
			return err
		}
		if len(w.out)-w.start > MaxRendered {
			return errBodyTooLarge
		}
	}
	return nil
}

func (w *formWriter) pair(name, value string) {
	if len(w.out) > w.start {
		w.out = append(w.out, '&')
	}
	if value = url.QueryEscape(value); w.masked {
		value = strings.ReplaceAll(value, url.QueryEscape(mask.Mark), mask.Mark)
	}
	w.out = append(append(append(w.out, url.QueryEscape(name)...), '='), value...)
}
