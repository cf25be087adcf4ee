package openapi

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// schema is a JSON schema with its $ref and allOf folded in.
type schema struct {
	// name is set when the schema is a reference.
	name       string
	keywords   map[string]gjson.Result
	required   []string
	properties []property
}

// property has more than one source when several parts of an allOf name it.
type property struct {
	name    string
	sources []gjson.Result
}

func (d document) schema(sources ...gjson.Result) *schema {
	s := &schema{keywords: map[string]gjson.Result{}}
	for _, source := range sources {
		if ref := source.Get("$ref"); ref.Exists() {
			s.name = path.Base(ref.Str)
		}
		d.fold(s, source)
	}
	return s
}

// fold lays a source's own keywords over those that it refers to.
func (d document) fold(s *schema, source gjson.Result) {
	if source.Get("$ref").Exists() {
		d.fold(s, d.follow(source))
	}
	for _, part := range source.Get("allOf").Array() {
		d.fold(s, part)
	}
	for keyword, value := range source.ForEach {
		s.keywords[keyword.Str] = value
	}
	for _, name := range source.Get("required").Array() {
		s.required = append(s.required, name.Str)
	}
	for name, value := range source.Get("properties").ForEach {
		at := slices.IndexFunc(s.properties, func(p property) bool { return p.name == name.Str })
		if at < 0 {
			at, s.properties = len(s.properties), append(s.properties, property{name: name.Str})
		}
		s.properties[at].sources = append(s.properties[at].sources, value)
	}
}

func (s *schema) objectName() string {
	if len(s.properties) == 0 {
		return ""
	}
	return s.name
}

func (s *schema) types() (types []string) {
	for _, t := range s.keywords["type"].Array() {
		types = append(types, t.Str)
	}
	return types
}

// fields lists an object's members, and those of the nameless objects within it.
func (d document) fields(s *schema, prefix string) (fields []Field) {
	for _, p := range s.properties {
		member := d.schema(p.sources...)
		field := d.field(prefix+p.name, member)
		field.Required = slices.Contains(s.required, p.name)
		fields = append(fields, field)
		switch items, isList := member.keywords["items"]; {
		case field.Object != "":
		case isList:
			fields = append(fields, d.fields(d.schema(items), field.Name+"[].")...)
		default:
			fields = append(fields, d.fields(member, field.Name+".")...)
		}
	}
	return fields
}

func (d document) field(name string, s *schema) Field {
	f := Field{Name: name, Type: strings.Join(s.types(), " or "), Description: s.keywords["description"].Str, Object: s.objectName(), Bounds: s.bounds()}
	if f.Type == "" {
		f.Type = "any JSON"
	}
	if items, isList := s.keywords["items"]; isList {
		item := d.field("", d.schema(items))
		f.Type, f.Object = strings.Replace(f.Type, "array", "list of "+item.Type+"s", 1), item.Object
	}
	if values := s.keywords["additionalProperties"]; values.IsObject() {
		f.Object = d.schema(values).objectName()
	}
	if format := s.keywords["format"].Str; format != "" {
		f.Type = strings.Replace(f.Type, "string", format, 1)
	}
	return f
}

func (s *schema) bounds() (bounds []string) {
	var values []string
	for _, value := range s.keywords["enum"].Array() {
		if value.Type != gjson.Null {
			values = append(values, "`"+value.String()+"`")
		}
	}
	if len(values) == 1 {
		bounds = append(bounds, "Always "+values[0]+".")
	} else if len(values) > 1 {
		bounds = append(bounds, "One of "+strings.Join(values, ", ")+".")
	}
	if high, ok := s.keywords["maximum"]; ok {
		bounds = append(bounds, fmt.Sprintf("From %s to %s.", s.keywords["minimum"].Raw, high.Raw))
	}
	for _, bound := range [][2]string{{"maxLength", "Up to %s bytes."}, {"maxItems", "Up to %s items."}, {"maxProperties", "Up to %s entries."}, {"default", "By default, `%s`."}} {
		if value, ok := s.keywords[bound[0]]; ok {
			bounds = append(bounds, fmt.Sprintf(bound[1], value.String()))
		}
	}
	return bounds
}

// example returns JSON that fits the schema, from the examples of its parts.
func (d document) example(s *schema) string {
	for _, given := range []gjson.Result{s.keywords["examples"].Get("0"), s.keywords["default"], s.keywords["enum"].Get("0")} {
		if given.Exists() {
			return given.Raw
		}
	}
	switch types := s.types(); {
	case len(s.properties) > 0:
		var members []string
		for _, p := range s.properties {
			if member := d.schema(p.sources...); !member.keywords["writeOnly"].Bool() {
				members = append(members, strconv.Quote(p.name)+":"+d.example(member))
			}
		}
		return "{" + strings.Join(members, ",") + "}"
	case len(types) != 1:
		return "null"
	case types[0] == "array":
		return "[" + d.example(d.schema(s.keywords["items"])) + "]"
	default:
		return map[string]string{"object": "{}", "string": `""`, "integer": "0", "number": "0", "boolean": "false"}[types[0]]
	}
}
