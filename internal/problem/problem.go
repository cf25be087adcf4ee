package problem

import (
	"errors"
	"fmt"
	"net/http"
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
}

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
