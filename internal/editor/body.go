package editor

import (
	"cmp"
	"slices"

	"hookline/internal/template"
)

// SendsEvent is the choice of the field "sends" for a request with no body of its
// own. Its other choices are the formats.
const SendsEvent = "event"

var starterBodies = map[template.Format]string{
	template.JSON:  "{}",
	template.XML:   "<event>\n  <type>{{trigger.event.type}}</type>\n</event>",
	template.Plain: "{{trigger.event.type}}",
}

// ownBody is false for the body that a flow, or a step, has when nobody has written one.
func (f *Form) ownBody() bool { return f.lines(f.Prefix()+"body") != f.noBody() }

func (f *Form) noBody() string {
	if f.Steps == nil {
		return f.wholeEvent
	}
	return ""
}

// noteSends shows the choice that the body and its format amount to.
func (f *Form) noteSends() {
	sends := cmp.Or(f.Get(f.Prefix()+"bodyFormat"), string(template.JSON))
	if sends == string(template.JSON) && !f.ownBody() {
		sends = SendsEvent
	}
	f.Set("sends", sends)
	f.Set("sends.was", sends)
}

func (f *Form) readBody() {
	name, from, to := f.Prefix()+"body", f.Get("sends.was"), f.Get("sends")
	if known := to == SendsEvent || slices.Contains(template.Formats(), template.Format(to)); known && from != "" && from != to {
		if m := f.readMapping(name); m != nil && template.Format(from).FromJSON() {
			m.write(f)
		}
		f.switchBody(name, from, to)
	}
	if f.noteSends(); template.Format(f.Get("sends")).FromJSON() && f.Get("sends") != SendsEvent {
		f.Mapping = f.readMapping(name)
	}
}

// switchBody keeps the body of each language aside, so that a look at another choice loses nothing.
func (f *Form) switchBody(name, from, to string) {
	language := func(sends string) template.Format {
		if sends == string(template.Form) {
			return template.JSON
		}
		return template.Format(sends)
	}
	if f.ownBody() {
		f.Set("kept."+string(language(from)), f.Get(name))
	}
	f.Set(name, cmp.Or(f.Get("kept."+string(language(to))), starterBodies[language(to)], f.noBody()))
	f.Del("kept." + string(language(to)))
	if to == SendsEvent {
		to = string(template.JSON)
	}
	f.Set(f.Prefix()+"bodyFormat", to)
}
