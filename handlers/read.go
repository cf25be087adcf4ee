package handlers

import (
	"bytes"
	"cmp"
	"net/url"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// maxForm fits the largest event, typed into a form, when every byte is percent-encoded.
const maxForm = 3*input.MaxEvent + 64<<10

// JSON returns the request's JSON, checked and compact. levels is how deep the
// route's envelope wraps the values that may nest fully.
func JSON(c *fiber.Ctx, limit, levels int) (body []byte, err error) {
	err = Parse(c, limit, levels, func(checked []byte) error {
		body = checked
		return nil
	})
	return body, err
}

// Parse hands parse what JSON would return. A large body is parsed in a turn of the
// CPU, so parse must only compute.
func Parse(c *fiber.Ctx, limit, levels int, parse func(body []byte) error) error {
	return readBody(c, otherRoom(c), limit, asJSON(levels, parse))
}

// ParseEvents is Parse for events and reports, whose bodies have memory of their own.
func ParseEvents(c *fiber.Ctx, limit, levels int, parse func(body []byte) error) error {
	return readBody(c, eventRoom(c), limit, asJSON(levels, parse))
}

func asJSON(levels int, parse func([]byte) error) func([]byte) error {
	return func(text []byte) error {
		body, err := input.JSON(text, input.MaxDepth+levels)
		if err != nil {
			return err
		}
		return parse(body)
	}
}

// Decode reads a JSON object into a struct, and ignores fields that it lacks.
func Decode(c *fiber.Ctx, into any) error {
	return Parse(c, input.MaxEvent, 1, func(body []byte) error { return input.Unmarshal(body, into) })
}

// DecodeOptions is Decode for settings: an empty body leaves the defaults, and an
// unknown field is refused, since a mistyped option would change what is done.
func DecodeOptions(c *fiber.Ctx, into any) error {
	decode := asJSON(1, func(body []byte) error { return input.UnmarshalStrict(input.Respell(body, into), into) })
	return readBody(c, otherRoom(c), input.MaxEvent, func(text []byte) error {
		if len(bytes.TrimSpace(text)) == 0 {
			return nil
		}
		return decode(text)
	})
}

type formKey struct{}

// Form returns the fields of a posted form, never those of the query string. It
// may be called more than once.
func Form(c *fiber.Ctx) (url.Values, error) {
	if form, ok := c.Locals(formKey{}).(url.Values); ok {
		return form, nil
	}
	var form url.Values
	err := readBody(c, otherRoom(c), maxForm, func(text []byte) (err error) {
		if form, err = url.ParseQuery(string(text)); err != nil {
			return problem.Invalid("", "The form could not be read: %v.", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	c.Locals(formKey{}, form)
	return form, nil
}

// Param returns a path parameter, decoded and cleaned as an id.
func Param(c *fiber.Ctx, name string) string { return input.ID(CodeParam(c, name)) }

// CodeParam returns a path parameter whose case counts, decoded and not yet checked.
func CodeParam(c *fiber.Ctx, name string) string {
	value := c.Params(name)
	if decoded, err := url.PathUnescape(value); err == nil {
		return decoded
	}
	return value
}

// Window reads a startTime and an endTime. zone is the viewer's, or nil in the API.
func Window(start, end string, zone *time.Location) (models.Window, error) {
	from, startErr := input.Time("startTime", start, zone)
	to, endErr := input.Time("endTime", end, zone)
	window := models.Window{Start: bound(from), End: bound(to)}
	return window, cmp.Or(startErr, endErr, window.Check())
}

// bound keeps the epoch itself, and what is before it, from reading as "no bound".
func bound(t time.Time) models.Time {
	if t.IsZero() {
		return 0
	}
	return max(models.At(t), 1)
}

// Bearer returns the credential of an Authorization header, or "".
func Bearer(c *fiber.Ctx) string {
	scheme, credential, _ := strings.Cut(input.Trim(c.Get(fiber.HeaderAuthorization)), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return input.Trim(credential)
}
