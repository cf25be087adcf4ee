package egress

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"regexp"
	"strings"
	"syscall"
)

// The codes of a Failure.
const (
	CodeBlockedURL = "BLOCKED_URL"
	CodeTimeout    = "TIMEOUT"
	CodeNetwork    = "NETWORK"
	CodeDNS        = "DNS"
	CodeTLS        = "TLS"
)

const (
	// closedIdle and connectionLost are net/http's unexported errors for a connection that
	// the server had closed before the request began, and for one that answered no ping.
	closedIdle     = "http: server closed idle connection"
	connectionLost = "http2: client connection lost"

	closedEarly = "The server closed the connection before it answered."
	// NoAnswer is the message of a request that was sent, and timed out.
	NoAnswer = "The server did not answer in time."
)

var http2Code = regexp.MustCompile(`\b([A-Z_]+_ERROR|ENHANCE_YOUR_CALM|REFUSED_STREAM|INADEQUATE_SECURITY|HTTP_1_1_REQUIRED|CANCEL)\b`)

// Failure is a request that got no status. Message is in plain words, and never holds the
// URL's path, query or user part. Of what the server wrote it has only a certificate's names.
type Failure struct{ Code, Message string }

func (f *Failure) Error() string { return f.Message }

// Classify turns the error of an HTTP request into a Failure, and nil into nil.
func Classify(err error) *Failure {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure
	}
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		err = wrapper.Err
	}
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		if dns.IsNotFound {
			return &Failure{CodeDNS, fmt.Sprintf("There is no host named %s.", dns.Name)}
		}
		return &Failure{CodeDNS, fmt.Sprintf("The host name %s could not be looked up.", dns.Name)}
	}
	if slow, ok := errors.AsType[net.Error](err); ok && slow.Timeout() {
		return &Failure{CodeTimeout, NoAnswer}
	}
	if message := tlsMessage(err); message != "" {
		return &Failure{CodeTLS, message}
	}
	return &Failure{CodeNetwork, networkMessage(err)}
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func networkMessage(err error) string {
	switch text := err.Error(); {
	case errors.Is(err, syscall.ECONNREFUSED):
		return "The server refused the connection."
	case errors.Is(err, syscall.EHOSTUNREACH), errors.Is(err, syscall.ENETUNREACH):
		return "There is no route to the server."
	case errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE),
		errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), text == closedIdle:
		return closedEarly
	case errors.Is(err, context.Canceled):
		return "The request was stopped before the server answered."
	case strings.Contains(text, `malformed HTTP response "\x15\x03`):
		return "The server speaks TLS on this port. Check whether the URL should start with https://."
	case strings.Contains(text, "transfer encoding"), strings.Contains(text, "Content-Length"):
		return "The server answered, but the answer's Transfer-Encoding or Content-Length was repeated or not valid. It may have taken the request."
	case strings.Contains(text, "malformed"):
		return "The server's answer was not valid HTTP."
	case strings.Contains(text, "headers exceeded"):
		return "The headers of the server's answer were larger than the limit of 64 KiB."
	case strings.Contains(text, "invalid header field"):
		return "A header's name or value cannot be sent."
	case http2Code.MatchString(text):
		return fmt.Sprintf("The request ended with the HTTP/2 error %s.", http2Code.FindString(text))
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Sprintf("The connection failed: %v.", errno)
	}
	return "The connection failed before the server answered."
}
