package template

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

// maxFieldValue is how many characters of a value the editor shows.
const maxFieldValue = 80

var plainKey = regexp.MustCompile(`^[\pL\pN_$@-]+$`)

// Field is a part of a sample that a placeholder can name.
type Field struct {
	// Path goes between {{ and }} as it is, in a body, a URL or a header.
	Path string
	// Value is a leaf's JSON, shortened, and otherwise "{…}" or "[…]".
	Value string
	// Depth is 0 for the members of the data itself.
	Depth int
	Leaf  bool
}

// Fields lists the first limit paths under trigger.data, in the data's order.
func Fields(data []byte, limit int) []Field { return FieldsUnder(dataPath, data, limit, limit) }

// FieldsUnder is Fields for the JSON at another root, with no more than items elements of each list.
func FieldsUnder(root string, data []byte, limit, items int) []Field {
	return appendFields(nil, gjson.ParseBytes(data), root, 0, limit, items)
}

func appendFields(fields []Field, parent gjson.Result, path string, depth, limit, items int) []Field {
	if parent.Type != gjson.JSON {
		return fields
	}
	parent.ForEach(func(key, value gjson.Result) bool {
		if len(fields) >= limit || key.Type == gjson.Number && int(key.Num) >= items {
			return false
		}
		field := Field{Path: path + moveText(key), Depth: depth}
		switch {
		case value.IsObject() && value.Raw != "{}":
			field.Value = "{…}"
		case value.IsArray() && value.Raw != "[]":
			field.Value = "[…]"
		default:
			field.Leaf, field.Value = true, fmt.Sprintf("%.*s", maxFieldValue, value.Raw)
			if len(field.Value) < len(value.Raw) {
				field.Value += "…"
			}
		}
		fields = appendFields(append(fields, field), value, field.Path, depth+1, limit, items)
		return true
	})
	return fields
}

func moveText(key gjson.Result) string {
	if key.Type == gjson.Number {
		return fmt.Sprintf("[%d]", key.Int())
	}
	return Member(key.Str)
}

// Member is what a path gains to name an object's key: .sku, or ['unit price'].
func Member(key string) string {
	if plainKey.MatchString(key) {
		return "." + key
	}
	return "['" + strings.NewReplacer("'", `\u0027`, "\x7f", `\u007f`).Replace(string(appendEscaped(nil, key))) + "']"
}

// ShortPath leaves out the start of a path into the event's data, for people to read.
func ShortPath(path string) string { return strings.TrimPrefix(path, dataPath+".") }
