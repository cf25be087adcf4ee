package editor

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"hookline/internal/steps"
)

// RouteName starts the names of the fields of the open step's route.
func RouteName(route int) string { return fmt.Sprintf("%sstatusRoutes[%d].", StepPrefix, route) }

// MappingName starts the names of the fields of a route's named value.
func MappingName(route, mapping int) string {
	return fmt.Sprintf("%sresponseMapping[%d].", RouteName(route), mapping)
}

func routeValues(v url.Values, routes []steps.Route) {
	for i := range routes {
		route := &routes[i]
		if v.Set(RouteName(i)+"label", route.Label); route.StatusCode != nil {
			v.Set(RouteName(i)+"statusCode", route.Code())
		}
		for j, m := range route.ResponseMapping {
			v.Set(MappingName(i, j)+"responsePath", m.ResponsePath)
			v.Set(MappingName(i, j)+"outputField", m.OutputField)
			v.Set(MappingName(i, j)+"type", m.Type)
		}
	}
}

func (r *Reader) routes(routes []steps.Route) {
	for i := range routes {
		route := &routes[i]
		route.StatusCode, route.Label = r.statusCode(RouteName(i)+"statusCode"), r.Get(RouteName(i)+"label")
		for j := range route.ResponseMapping {
			name := MappingName(i, j)
			route.ResponseMapping[j] = steps.Mapping{ResponsePath: r.Get(name + "responsePath"), OutputField: r.Get(name + "outputField"), Type: r.Get(name + "type")}
		}
	}
}

// statusCode reads what Route.Code writes.
func (r *Reader) statusCode(name string) *int {
	text := strings.ToLower(r.Text(name))
	switch text {
	case "":
		return nil
	case "no answer", "none":
		return new(0)
	}
	code, err := strconv.Atoi(strings.TrimRight(text, "x"))
	if err != nil {
		r.Refuse(name, "must be a code such as 404, a group such as 5xx, or No answer, not %.40q.", r.Text(name))
		return nil
	}
	return &code
}

func (f *Form) doRoute(verb, route string, mapping int) error {
	routes := &f.Step.StatusRoutes
	i, err := strconv.Atoi(route)
	exists := err == nil && i >= 0 && i < len(*routes)
	switch {
	case verb == "route.add":
		*routes = append(*routes, steps.Route{StatusCode: freeCode(*routes)})
		f.Focus = RouteName(len(*routes)-1) + "statusCode"
	case verb == "route.remove" && exists:
		f.undoable("The branch and its steps are removed.")
		*routes, f.Focus = slices.Delete(*routes, i, i+1), "route.add"
	case verb == "route.name" && exists:
		(*routes)[i].ResponseMapping = append((*routes)[i].ResponseMapping, steps.Mapping{})
		f.Focus = MappingName(i, len((*routes)[i].ResponseMapping)-1) + "responsePath"
	case verb == "route.unname" && exists && mapping >= 0 && mapping < len((*routes)[i].ResponseMapping):
		(*routes)[i].ResponseMapping, f.Focus = slices.Delete((*routes)[i].ResponseMapping, mapping, mapping+1), RouteName(i)+"statusCode"
	}
	// The step's other fields stay as they were typed, even where they cannot be read.
	for name := range f.Values {
		if strings.HasPrefix(name, StepPrefix+"statusRoutes[") {
			f.Del(name)
		}
	}
	routeValues(f.Values, *routes)
	f.settle()
	return nil
}

// freeCode returns the likeliest code that has no route yet, or nil.
func freeCode(routes []steps.Route) *int {
	for _, code := range []int{404, 200, 5, 4, 0} {
		if !slices.ContainsFunc(routes, func(r steps.Route) bool { return r.StatusCode != nil && *r.StatusCode == code }) {
			return &code
		}
	}
	return nil
}
