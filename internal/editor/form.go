package editor

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hookline/internal/problem"
	"hookline/internal/steps"
)

// StepPrefix starts the name of each field of the step that is open.
const StepPrefix = "step."

// Form is the editor's form, read. A body, a condition and the list of steps each
// have one field with their whole text. Rows and the open step's fields are other
// views of those, which Form keeps in agreement with them.
type Form struct {
	url.Values
	// Steps is nil for a flow of one request.
	Steps []steps.Step
	// Step is the one that is open, or nil.
	Step *steps.Placed
	// Adding is where a step is about to be added, or nil.
	Adding *Slot
	// Mapping is nil unless a body is in view that rows can show.
	Mapping *Mapping
	// Conditions has those in view, by their fields' names.
	Conditions map[string]*Condition
	// Answers has an example of what each request gets back, by its step's id.
	Answers map[string]Answer

	// Err is why the form cannot be read whole.
	Err error
	// Done says what the button did, Notes what to look at, and Focus which field or step comes next.
	Done, Focus string
	Notes       []string
	// Undo is set when what the button did can be taken back.
	Undo bool

	// wholeEvent is the body of a flow that has none of its own.
	wholeEvent string
	// panelErr keeps a step open, since closing it would lose what was typed.
	panelErr error
}

// Open reads a form, and brings its texts up to date with its rows. It changes values.
func Open(values url.Values, wholeEvent string) *Form {
	f := &Form{Values: values, wholeEvent: wholeEvent}
	if err := cmp.Or(decode(values.Get("steps"), &f.Steps), decode(values.Get("answers"), &f.Answers)); err != nil || oversized(f.Steps) {
		f.Steps, f.Err = []steps.Step{}, problem.Invalid("", "The form's steps could not be read. Open the editor again.")
		return f
	}
	if f.Answers == nil {
		f.Answers = map[string]Answer{}
	}
	f.Conditions = map[string]*Condition{"condition": f.readCondition("condition", false)}
	if slot, ok := f.slot(f.Get("adding")); ok {
		f.Adding = &slot
	} else if f.Step = f.Find(f.Get("open")); f.Step == nil && len(f.Steps) > 0 {
		f.Step = f.Find(f.Steps[0].ID)
	}
	if f.Step != nil && f.Get(StepPrefix+"id") != f.Step.ID {
		f.fillPanel()
	}
	f.readPanel()
	f.settle()
	return f
}

// maxParts bounds the routes and named values of all steps together.
const maxParts = 5000

// oversized reports a list that the editor cannot have made, and whose page would be huge.
func oversized(list []steps.Step) bool {
	count, parts := 0, 0
	for s := range steps.All(list) {
		for _, route := range s.StatusRoutes {
			parts += 1 + len(route.ResponseMapping)
		}
		if count++; count > steps.MaxSteps || parts > maxParts {
			return true
		}
	}
	return false
}

func decode[T any](text string, into *T) error {
	if text == "" {
		return nil
	}
	return json.Unmarshal([]byte(text), into)
}

// EncodeSteps is the text of the field "steps".
func EncodeSteps(list []steps.Step) string {
	if list == nil {
		return ""
	}
	encoded, _ := json.Marshal(list) // steps hold only what has come from JSON
	return string(encoded)
}

// Prefix starts the names of the fields of the request that is in view.
func (f *Form) Prefix() string {
	if f.Steps == nil {
		return ""
	}
	return StepPrefix
}

// ShowsRequest reports whether a request's fields are in view.
func (f *Form) ShowsRequest() bool { return f.Steps == nil || f.Step != nil && f.Step.Kind().Sends() }

// Find returns the step with an id, or nil.
func (f *Form) Find(id string) *steps.Placed {
	for s := range steps.Within(&f.Steps) {
		if s.ID == id {
			return s
		}
	}
	return nil
}

// Show opens a step, or none for "".
func (f *Form) Show(id string) {
	f.Step, f.Adding = f.Find(id), nil
	f.fillPanel()
	f.readPanel()
	f.settle()
}

// fillPanel replaces the fields of the step that was open with those of the one that is.
func (f *Form) fillPanel() {
	maps.DeleteFunc(f.Values, func(name string, _ []string) bool {
		return slices.ContainsFunc([]string{StepPrefix, MapName, "sends", "kept.", "answer."}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
	if f.Step != nil {
		maps.Copy(f.Values, StepValues(f.Step.Step))
	}
}

func (f *Form) readPanel() {
	f.Mapping = nil
	maps.DeleteFunc(f.Conditions, func(name string, _ *Condition) bool { return name != "condition" })
	if f.ShowsRequest() {
		name := f.Prefix() + "successWhen"
		f.Conditions[name] = f.readCondition(name, false)
		f.readBody()
		f.readAnswer()
	}
	if f.Step == nil {
		return
	}
	for _, field := range f.Step.Kind().Fields {
		switch name := StepPrefix + field.Name; field.Control {
		case steps.Condition:
			f.Conditions[name] = f.readCondition(name, field.Required)
		case steps.Document:
			f.Mapping = f.readMapping(name)
		}
	}
}

// settle writes the rows into their texts, and the open step into the list.
func (f *Form) settle() {
	f.Err, f.panelErr = nil, nil
	for _, name := range slices.Sorted(maps.Keys(f.Conditions)) {
		if err := f.Conditions[name].write(f); name == "condition" {
			f.Err = err
		} else {
			f.panelErr = cmp.Or(f.panelErr, err)
		}
	}
	if f.Mapping != nil {
		f.Mapping.write(f)
	}
	if f.ShowsRequest() {
		f.noteSends()
	}
	if f.Step != nil {
		f.panelErr = cmp.Or(f.panelErr, readStep(f.Values, f.Step.Step))
	}
	f.Err = cmp.Or(f.Err, f.panelErr)
	f.Set("steps", EncodeSteps(f.Steps))
	f.writeAnswers()
	f.Set("open", f.OpenID())
	if f.Del("adding"); f.Adding != nil {
		f.Set("adding", f.Adding.String())
	}
}

// OpenID returns the open step's id, or "".
func (f *Form) OpenID() string {
	if f.Step == nil {
		return ""
	}
	return f.Step.ID
}

func (f *Form) lines(name string) string { return (&Reader{Values: f.Values}).Lines(name) }

// Rows carry a digest of the text that they were made from. Once someone has typed
// in that text it wins, and the rows are made anew.
func (f *Form) digest(name string) string {
	sum := sha256.Sum256([]byte(f.lines(name)))
	return hex.EncodeToString(sum[:8])
}

// Locate returns the step that a refusal's field lies in, and the field's name in the
// form once that step is open. The step is nil for a field of the flow's own.
func (f *Form) Locate(field string) (step *steps.Placed, name string) {
	name = field
	for s := range steps.Within(&f.Steps) {
		if rest, ok := strings.CutPrefix(field+".", s.Field+"."); ok {
			step, name = s, StepPrefix+cmp.Or(strings.TrimSuffix(rest, "."), "id")
		}
	}
	return step, name
}

var namedStep = regexp.MustCompile(`the step (\w+)`)

// ByCards names each step in a refusal as its card does, and not by its id.
func (f *Form) ByCards(message string) string {
	return namedStep.ReplaceAllStringFunc(message, func(words string) string {
		if s := f.Find(namedStep.FindStringSubmatch(words)[1]); s != nil {
			return "step " + strconv.Itoa(f.Number(s.ID)) + ", “" + s.Title() + "”,"
		}
		return words
	})
}
