package steps

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"iter"

	"hookline/internal/outgoing"
	"hookline/internal/signing"
	"hookline/internal/template"
)

// Step is one step as the API and a revision have it. Its kind says which of the fields it may use.
type Step struct {
	ID   string `json:"id" input:"code"`
	Type string `json:"type"`
	Name string `json:"name,omitempty"`

	URL         string            `json:"url,omitempty"`
	Method      string            `json:"method,omitempty"`
	Headers     map[string]string `json:"headers,omitempty"`
	Body        Source            `json:"body,omitempty"`
	BodyFormat  template.Format   `json:"bodyFormat,omitempty"`
	Auth        *outgoing.Auth    `json:"auth,omitempty"`
	TLS         *outgoing.TLS     `json:"tls,omitempty"`
	SuccessWhen string            `json:"successWhen,omitempty"`
	// Those of the next six that are left out are the flow's.
	Signature          signing.Scheme `json:"signature,omitempty"`
	TimeoutSeconds     *int           `json:"timeoutSeconds,omitempty"`
	RetryOnFailure     *bool          `json:"retryOnFailure,omitempty"`
	RetryCount         *int           `json:"retryCount,omitempty"`
	RetryDelaysSeconds []int          `json:"retryDelaysSeconds,omitempty"`
	RetryClientErrors  *bool          `json:"retryClientErrors,omitempty"`
	StatusRoutes       []Route        `json:"statusRoutes,omitempty"`
	Sensitive          bool           `json:"sensitive,omitempty"`
	// Timeout is TimeoutSeconds in milliseconds, and Tidy turns it into that.
	Timeout *int `json:"timeout,omitempty"`

	Script string `json:"script,omitempty"`

	If   string `json:"if,omitempty"`
	Then []Step `json:"then,omitempty"`
	Else []Step `json:"else,omitempty"`

	Items string `json:"items,omitempty"`
	Steps []Step `json:"steps,omitempty"`

	Seconds *int   `json:"seconds,omitempty"`
	Until   string `json:"until,omitempty"`

	EventType      string `json:"eventType,omitempty"`
	Data           Source `json:"data,omitempty"`
	StoreCode      string `json:"storeCode,omitempty" input:"code"`
	Vendor         string `json:"vendor,omitempty" input:"code"`
	Channel        string `json:"channel,omitempty" input:"code"`
	EntityID       string `json:"entityId,omitempty" input:"code"`
	IdempotencyKey string `json:"idempotencyKey,omitempty" input:"code"`

	Outcome string `json:"outcome,omitempty"`
	Message string `json:"message,omitempty"`
}

// Source is a body's template. It is text, but people also give the JSON itself.
type Source string

// UnmarshalJSON implements json.Unmarshaler.
func (s *Source) UnmarshalJSON(raw []byte) error {
	if bytes.HasPrefix(raw, []byte("{")) || bytes.HasPrefix(raw, []byte("[")) {
		*s = Source(raw)
		return nil
	}
	return json.Unmarshal(raw, (*string)(s))
}

// List is one of the lists of steps that a step holds.
type List struct {
	// Field is its name under the step, and Label what people call it.
	Field, Label string
	Steps        *[]Step
}

// Lists returns the step's own lists.
func (s *Step) Lists() []List {
	if k := s.Kind(); k.lists != nil {
		return k.lists(s)
	}
	return nil
}

// Title is the step's name, or else its kind's.
func (s *Step) Title() string { return cmp.Or(s.Name, s.Kind().Title) }

// Summary says in a few words what the step does, or nothing while it is blank.
func (s *Step) Summary() string {
	if k := s.Kind(); k.summary != nil {
		return k.summary(s)
	}
	return ""
}

// Placed is a step, and where it stands in its flow.
type Placed struct {
	*Step
	// Field is its place as a refusal names it: steps[1].then[0].
	Field string
	// Parent is nil at the top. In is the list that holds the step, at Index.
	Parent *Placed
	In     *[]Step
	Index  int
}

// Place returns Field, and "" for no step.
func (p *Placed) Place() string {
	if p == nil {
		return ""
	}
	return p.Field
}

// All yields every step in the order in which a flow is read: each before those that it holds.
func All(list []Step) iter.Seq[*Placed] { return Within(&list) }

// Within is All for a list that the caller may go on to change through Placed.In.
func Within(list *[]Step) iter.Seq[*Placed] {
	return func(yield func(*Placed) bool) { visit(list, "steps", nil, yield) }
}

func visit(list *[]Step, field string, parent *Placed, yield func(*Placed) bool) bool {
	for i := range *list {
		p := &Placed{Step: &(*list)[i], Field: fmt.Sprintf("%s[%d]", field, i), Parent: parent, In: list, Index: i}
		if !yield(p) {
			return false
		}
		for _, own := range p.Lists() {
			if !visit(own.Steps, p.Field+"."+own.Field, p, yield) {
				return false
			}
		}
	}
	return true
}

// Clone returns a copy that shares nothing with list.
func Clone(list []Step) (copied []Step) {
	// Steps hold only what has come from JSON, so neither way can fail.
	encoded, _ := json.Marshal(list)
	_ = json.Unmarshal(encoded, &copied)
	return copied
}
