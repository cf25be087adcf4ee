package problem

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Error is a refusal that is safe to show to whoever asked. Any other error is
// private: it is logged, and the caller sees a general message.
type Error struct {
	Status  int    `json:"-"`
	Code    string `json:"code"`
	Message string `json:"message"`
	// Field is the request's own name for what is wrong, such as "auth.token".
	Field      string        `json:"field"`
	RetryAfter time.Duration `json:"-"`
	// Rule names what was broken, for a page that has its own words for it.
	Rule Rule `json:"-"`
}

// Rule is a cause of refusal that is finer than a Code.
type Rule string

// RequiredForAuth is a field that the chosen kind of credentials needs.
const RequiredForAuth Rule = "required_for_auth"

func (e *Error) Error() string { return e.Message }

// New makes a refusal with a code of its own.
func New(status int, code, format string, args ...any) *Error {
	return &Error{Status: status, Code: code, Message: fmt.Sprintf(format, args...)}
}

// Invalid refuses a field's value. The message is a sentence that names the
// field and the cause.
func Invalid(field, format string, args ...any) *Error {
	return New(http.StatusBadRequest, "invalid_request", format, args...).At(field)
}

// Unauthorized refuses a request that has no valid credential.
func Unauthorized(format string, args ...any) *Error {
	return New(http.StatusUnauthorized, "unauthorized", format, args...)
}

// Forbidden refuses what the caller's role does not allow.
func Forbidden(format string, args ...any) *Error {
	return New(http.StatusForbidden, "forbidden", format, args...)
}

// NotFound answers for a thing that is unknown or belongs to another account.
func NotFound(thing string) *Error {
	return New(http.StatusNotFound, "not_found", "There is no such %s.", thing)
}

// Conflict refuses a request that the current state rules out.
func Conflict(code, format string, args ...any) *Error {
	return New(http.StatusConflict, code, format, args...)
}

// TooLarge refuses input past a limit. The message states the limit.
func TooLarge(format string, args ...any) *Error {
	return New(http.StatusRequestEntityTooLarge, "too_large", format, args...)
}

// TooMany refuses a caller who is past a rate limit. The message states the limit.
func TooMany(retryAfter time.Duration, format string, args ...any) *Error {
	e := New(http.StatusTooManyRequests, "rate_limited", format, args...)
	e.RetryAfter = retryAfter
	return e
}

// Unavailable asks the caller to try again shortly.
func Unavailable(format string, args ...any) *Error {
	e := New(http.StatusServiceUnavailable, "unavailable", format, args...)
	e.RetryAfter = time.Second
	return e
}

// At returns a copy that points at field.
func (e *Error) At(field string) *Error {
	c := *e
	c.Field = field
	return &c
}

// Breaking returns a copy that names the rule.
func (e *Error) Breaking(rule Rule) *Error {
	c := *e
	c.Rule = rule
	return &c
}

// Renamed returns a copy that points at field, in its message too.
func (e *Error) Renamed(field string) *Error {
	c := e.At(field)
	if rest, ok := strings.CutPrefix(e.Message, e.Field); ok && e.Field != "" {
		c.Message = field + rest
	}
	return c
}

// Within makes a refusal of a part's field one of the whole: url becomes steps[2].url.
func Within(part string, err error) error {
	if e := As(err); e != nil && part != "" {
		return e.Renamed(part + "." + e.Field)
	}
	return err
}

// Between refuses a number outside its bounds.
func Between[N int | float64](field string, n, low, high N) error {
	if n >= low && n <= high {
		return nil
	}
	return Invalid(field, "%s must be from %v to %v, not %v.", field, low, high, n)
}

// OneOf refuses a value that is not among the allowed ones.
func OneOf[S ~string](field string, value S, allowed []S) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(allowed), "[]"), " ", ", ")
	return Invalid(field, "%s must be one of %s, not %.60q.", field, list, string(value))
}

// As returns the refusal inside err, or nil when err is private.
func As(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// IsNotFound reports whether err is a NotFound refusal.
func IsNotFound(err error) bool {
	e := As(err)
	return e != nil && e.Status == http.StatusNotFound
}
