package curl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// MaxCommand is the limit on a command, in bytes.
const MaxCommand = 256 << 10

// Header is one header of a request.
type Header struct{ Name, Value string }

// Request is what a command would send.
type Request struct {
	// URL always has a scheme, and never a user or a password.
	Method, URL string
	// Headers are in order, without those that the sender sets or only a browser needs.
	Headers        []Header
	User, Password string
	// Format is "json", "form", "xml", "text" or "none".
	Format string
	// Body is the data as given, except that a form is a JSON object of strings.
	Body string
	// Notes are plain sentences about what was left out or must be replaced.
	Notes []string
}

// draft gathers the options, since a later one can change what an earlier one means.
type draft struct {
	method, user string
	urls, query  []string
	data         []string
	dataInQuery  bool
	headers      []draftHeader
	notes        notes
}

// notes holds each sentence once.
type notes []string

const maxNotes = 20

func (n *notes) add(sentence string) {
	if len(*n) < maxNotes && !slices.Contains(*n, sentence) {
		*n = append(*n, sentence)
	}
}

// Parse reads a command as written for bash, cmd or PowerShell.
func Parse(command string) (*Request, error) {
	switch {
	case len(command) > MaxCommand:
		return nil, errors.New("the command is larger than the limit of 256 KiB")
	case !utf8.ValidString(command):
		return nil, errNotText
	}
	words, notes, err := split(command)
	if err != nil {
		return nil, err
	}
	d := draft{notes: notes}
	if err := d.readOptions(words); err != nil {
		return nil, err
	}
	return d.request()
}

func (d *draft) request() (*Request, error) {
	if d.dataInQuery {
		d.query, d.data = append(d.data, d.query...), nil
	}
	method, err := d.chooseMethod()
	if err != nil {
		return nil, err
	}
	to, err := readAddress(d.urls, d.query)
	if err != nil {
		return nil, err
	}
	r := &Request{Method: method, URL: to.url, Headers: d.keptHeaders(to.host), User: to.user, Password: to.password}
	if d.user != "" {
		r.User, r.Password, _ = strings.Cut(d.user, ":")
	}
	if err := d.setBody(r); err != nil {
		return nil, err
	}
	r.Notes = d.notes
	return r, nil
}

func (d *draft) chooseMethod() (string, error) {
	usual := "GET"
	if len(d.data) > 0 {
		usual = "POST"
	}
	switch method := cmp.Or(strings.ToUpper(d.method), usual); method {
	case "GET", "POST", "PUT", "PATCH", "DELETE":
		return method, nil
	case "HEAD", "OPTIONS", "TRACE", "CONNECT":
		return "", fmt.Errorf("the method %s cannot be used; a flow sends GET, POST, PUT, PATCH or DELETE", method)
	}
	return "", errors.New("the method after -X must be GET, POST, PUT, PATCH or DELETE")
}
