package conform

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/tidwall/gjson"
)

// Value says how JSON differs from a schema. The description lets objects gain
// fields, for its readers' sake, but here a field that it lacks is a fault too.
func Value(schema *openapi3.Schema, text string) error {
	if !json.Valid([]byte(text)) {
		return errors.New("it is not JSON")
	}
	value := decode(gjson.Parse(text))
	if err := schema.VisitJSON(value, openapi3.DisableSchemaErrorDetails()); err != nil {
		return err
	}
	return undescribed([]*openapi3.Schema{schema}, value, "")
}

// decode takes numbers of any size, which an event's data may hold.
func decode(value gjson.Result) any {
	switch {
	case value.IsObject():
		members := map[string]any{}
		for key, member := range value.ForEach {
			members[key.Str] = decode(member)
		}
		return members
	case value.IsArray():
		items := []any{}
		for _, item := range value.ForEach {
			items = append(items, decode(item))
		}
		return items
	case value.Type == gjson.Number:
		return max(min(value.Num, math.MaxFloat64), -math.MaxFloat64)
	}
	return value.Value()
}

// Parts returns the schemas with all that they include through allOf.
func Parts(schemas ...*openapi3.Schema) (parts []*openapi3.Schema) {
	for _, schema := range schemas {
		parts = append(parts, schema)
		for _, part := range schema.AllOf {
			parts = append(parts, Parts(part.Value)...)
		}
	}
	return parts
}

// Properties returns what the schemas say of each member of an object, and of the items of a list.
func Properties(schemas ...*openapi3.Schema) (members map[string][]*openapi3.Schema, items []*openapi3.Schema) {
	members = map[string][]*openapi3.Schema{}
	for _, part := range Parts(schemas...) {
		for name, property := range part.Properties {
			members[name] = append(members[name], property.Value)
		}
		if part.Items != nil {
			items = append(items, part.Items.Value)
		}
	}
	return members, items
}

func undescribed(schemas []*openapi3.Schema, value any, path string) (err error) {
	if len(schemas) == 0 {
		return nil
	}
	switch value := value.(type) {
	case []any:
		_, items := Properties(schemas...)
		for _, item := range value {
			err = errors.Join(err, undescribed(items, item, path+"[]"))
		}
	case map[string]any:
		members, _ := Properties(schemas...)
		open := len(members) == 0 || slices.ContainsFunc(Parts(schemas...), func(s *openapi3.Schema) bool {
			return s.AdditionalProperties.Has != nil && *s.AdditionalProperties.Has
		})
		for name, member := range value {
			if members[name] == nil && !open {
				return fmt.Errorf("the field %s.%s is not described", path, name)
			}
			err = errors.Join(err, undescribed(members[name], member, path+"."+name))
		}
	}
	return err
}
