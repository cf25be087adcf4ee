package egress

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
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

// Failure is a request that got no status. Message is in plain words, and never
// holds the URL's path, query or user part, or anything that the server wrote.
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
		return &Failure{CodeTimeout, "The server did not answer in time."}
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

func tlsMessage(err error) string {
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	op, isOp := errors.AsType[*net.OpError](err)
	switch {
	case is[x509.UnknownAuthorityError](err):
		return "The server's certificate is not signed by a trusted authority."
	case is[x509.HostnameError](err):
		return "The server's certificate is for another host name."
	case isInvalid && invalid.Reason == x509.Expired:
		return "The server's certificate has expired or is not valid yet."
	case is[*tls.CertificateVerificationError](err):
		return "The server's certificate is not valid."
	case is[tls.RecordHeaderError](err), errors.Is(err, http.ErrSchemeMismatch):
		return "The server does not speak TLS on this port. Check whether the URL should start with http://."
	case isOp && op.Op == "remote error":
		return fmt.Sprintf("The server refused the secure connection (%v).", op.Err)
	case strings.HasPrefix(err.Error(), "tls: "), strings.Contains(err.Error(), "remote error: tls: "):
		return "A secure connection could not be agreed with the server."
	}
	return ""
}

func networkMessage(err error) string {
	switch text := err.Error(); {
	case errors.Is(err, syscall.ECONNREFUSED):
		return "The server refused the connection."
	case errors.Is(err, syscall.EHOSTUNREACH), errors.Is(err, syscall.ENETUNREACH):
		return "There is no route to the server."
	case errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE),
		errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), text == closedIdle:
		return "The server closed the connection before it answered."
	case errors.Is(err, context.Canceled):
		return "The request was stopped before the server answered."
	case strings.Contains(text, "malformed"):
		return "The server's answer was not valid HTTP."
	case strings.Contains(text, "headers exceeded"):
		return "The headers of the server's answer were larger than the limit of 64 KiB."
	case strings.Contains(text, "invalid header field"):
		return "A header's name or value cannot be sent."
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Sprintf("The connection failed: %v.", errno)
	}
	return "The connection failed before the server answered."
}
