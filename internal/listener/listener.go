package listener

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"hookline/internal/input"
	"hookline/internal/mask"
	"hookline/internal/signing"
)

// Options say what to check and what to answer.
type Options struct {
	// Secret is the flow's signing secret. Without one no signature is checked.
	Secret string
	// Scheme is the signature to expect; "" takes it from each request.
	Scheme signing.Scheme
	// Status answers a delivery whose signature holds; 0 means 200.
	Status int
	Out    io.Writer
}

type listener struct {
	Options
	printing sync.Mutex
}

// New returns a receiver that accepts any method and path. It answers 401 when
// a signature does not hold.
func New(o Options) http.Handler {
	o.Status = cmp.Or(o.Status, http.StatusOK)
	return &listener{Options: o}
}

type answer struct {
	Received  bool   `json:"received"`
	Signature string `json:"signature"`
}

func (l *listener) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	now := time.Now()
	status, verdict := http.StatusBadRequest, "not checked: the body was cut short, or is over 16 MiB"
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, input.MaxBatch))
	if err == nil {
		status, verdict = l.judge(r.Header, body, now)
	}

	var report strings.Builder
	fmt.Fprintf(&report, "%s  %s %s\n", now.Format(time.TimeOnly), r.Method, r.RequestURI)
	writeHeaders(&report, r.Header)
	writeBody(&report, r.Header, body)
	fmt.Fprintf(&report, "Signature: %s\nAnswered: %d %s\n\n", verdict, status, http.StatusText(status))
	l.printing.Lock()
	_, _ = io.WriteString(l.Out, harmless(report.String()))
	l.printing.Unlock()

	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer{status < http.StatusMultipleChoices, verdict})
}

func (l *listener) judge(h http.Header, body []byte, now time.Time) (status int, verdict string) {
	scheme := cmp.Or(l.Scheme, signing.Detect(h))
	switch {
	case scheme == signing.None && l.Scheme == "" && l.Secret != "":
		return http.StatusUnauthorized, "INVALID: the signature is missing; check the flow's signature setting"
	case scheme == signing.None:
		return l.Status, "none"
	case l.Secret == "":
		return l.Status, fmt.Sprintf("not checked (%s): pass --secret to check it", scheme)
	}
	if _, err := signing.Verify(scheme, l.Secret, h, body, now); err != nil {
		return http.StatusUnauthorized, fmt.Sprintf("INVALID (%s): %v", scheme, err)
	}
	return l.Status, fmt.Sprintf("valid (%s)", scheme)
}

func writeHeaders(report *strings.Builder, h http.Header) {
	for _, name := range slices.Sorted(maps.Keys(h)) {
		value := strings.Join(h[name], ", ")
		if mask.CredentialHeader(name) {
			value = mask.Mark
		}
		fmt.Fprintf(report, "  %s: %s\n", name, value)
	}
}

func writeBody(report *strings.Builder, h http.Header, body []byte) {
	if signing.Detect(h) == signing.JWT {
		if keyID, payload, err := signing.PeekJWT(body); err == nil {
			fmt.Fprintf(report, "JWT with kid %q and this payload:\n", keyID)
			body = payload
		}
	}
	// Indenting multiplies the size of deep JSON, so only an ordinary body gets it.
	var indented bytes.Buffer
	if _, fault := input.Compact(body, 32); fault == nil && json.Indent(&indented, body, "", "  ") == nil {
		body = indented.Bytes()
	}
	if len(body) > 0 {
		fmt.Fprintf(report, "%s\n", body)
	}
}

// harmless spells out the characters with which a sender could steer a terminal.
func harmless(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
