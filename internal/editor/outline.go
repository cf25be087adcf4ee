package editor

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"hookline/internal/problem"
	"hookline/internal/steps"
)

// Slot is a gap in a list of steps.
type Slot struct {
	// Parent is the id of the step that holds the list, and empty at the top. List counts among its lists.
	Parent      string
	List, Index int
}

func (s Slot) String() string { return fmt.Sprintf("%s/%d/%d", s.Parent, s.List, s.Index) }

// slots lists the gaps in the order in which a flow is read.
func slots(list []steps.Step, at Slot) (all []Slot) {
	for i := range list {
		at.Index = i
		all = append(all, at)
		for n, own := range list[i].Lists() {
			all = append(all, slots(*own.Steps, Slot{Parent: list[i].ID, List: n})...)
		}
	}
	at.Index = len(list)
	return append(all, at)
}

func (f *Form) slot(text string) (Slot, bool) {
	all := slots(f.Steps, Slot{})
	if i := slices.IndexFunc(all, func(s Slot) bool { return s.String() == text }); i >= 0 && f.Steps != nil {
		return all[i], true
	}
	return Slot{}, false
}

func slotOf(s *steps.Placed) Slot {
	if s.Parent == nil {
		return Slot{Index: s.Index}
	}
	return Slot{Parent: s.Parent.ID, Index: s.Index, List: slices.IndexFunc(s.Parent.Lists(), func(l steps.List) bool { return l.Steps == s.In })}
}

func (f *Form) insert(at Slot, s steps.Step) {
	list := &f.Steps
	if at.Parent != "" {
		list = f.Find(at.Parent).Lists()[at.List].Steps
	}
	*list = slices.Insert(*list, at.Index, s)
}

func (f *Form) remove(s *steps.Placed) steps.Step {
	removed := *s.Step
	*s.In = slices.Delete(*s.In, s.Index, s.Index+1)
	return removed
}

// doStep serves the buttons that change the list of steps, or which one is open.
func (f *Form) doStep(verb, first, second string) error {
	s := f.Find(first)
	if f.panelErr != nil && (verb != "step.remove" || first != f.OpenID()) {
		return f.panelErr
	}
	if f.Steps == nil && verb == "step.add" {
		f.toSteps()
		first = Slot{Index: 1}.String()
	}
	slot, isSlot := f.slot(first)
	switch {
	case verb == "step.add" && isSlot:
		f.Show("")
		f.Adding, f.Focus = &slot, "step.insert"
		f.settle()
	case verb == "step.insert" && isSlot:
		return f.add(slot, second)
	case verb == "step.cancel" && len(f.Steps) > 0:
		f.cancel()
	case verb == "step.undo":
		f.undo()
	case s == nil:
	case verb == "step.open":
		f.Show(s.ID)
		f.Focus = "panel"
	case verb == "step.remove":
		f.drop(s)
	case verb == "step.copy":
		return f.duplicate(s)
	case verb == "step.move":
		f.move(s, second)
	}
	return nil
}

func (f *Form) room(more int) error {
	for range steps.All(f.Steps) {
		more++
	}
	if more > steps.MaxSteps {
		return problem.Invalid("", "A flow may have %d steps. To do more, publish an event from this one and start another flow with it.", steps.MaxSteps)
	}
	return nil
}

func (f *Form) add(at Slot, stepType string) error {
	kind := (&steps.Step{Type: stepType}).Kind()
	if err := f.room(1); err != nil || kind.Type == "" {
		return err
	}
	s := steps.Clone([]steps.Step{kind.Starter})[0]
	s.ID, s.Type = steps.NewID(kind.Type), kind.Type
	f.insert(at, s)
	f.Show(s.ID)
	f.Focus = "panel"
	return nil
}

func (f *Form) drop(s *steps.Placed) {
	f.undoable("“" + s.Title() + "” is removed.")
	at := slotOf(s)
	f.remove(s)
	next := at.Parent
	if list := *s.In; len(list) > 0 {
		next = list[max(at.Index-1, 0)].ID
	}
	if f.Show(next); f.Step == nil {
		f.Adding = &Slot{}
		f.settle()
	}
	f.Focus = "step.undo"
}

// duplicate gives the copies new ids, and points what they read of each other at those.
func (f *Form) duplicate(s *steps.Placed) error {
	copied := steps.Clone([]steps.Step{*s.Step})
	renamed := map[string]string{}
	for inner := range steps.Within(&copied) {
		id := steps.NewID(inner.Type)
		if answer, ok := f.Answers[inner.ID]; ok {
			f.Answers[id] = answer
		}
		renamed[inner.ID], inner.ID = id, id
	}
	if err := f.room(len(renamed)); err != nil {
		return err
	}
	text := stepRead.ReplaceAllStringFunc(EncodeSteps(copied), func(read string) string {
		found := stepRead.FindStringSubmatch(read)
		if id, ok := renamed[found[2]]; ok {
			return found[1] + id
		}
		return read
	})
	if err := decode(text, &copied); err != nil {
		return err
	}
	at := slotOf(s)
	at.Index++
	f.Done = "“" + s.Title() + "” is copied."
	f.insert(at, copied[0])
	f.Show(copied[0].ID)
	f.Focus = "step.open " + copied[0].ID
	return nil
}

// stepRead finds a step's id as a template, a condition or a script names it.
var stepRead = regexp.MustCompile(`(steps(?:\.\??|\?\.|\[\??(?:'|\\")))(\w+)`)

// move takes "up", "down" or a slot. Up and down lead into and out of branches too.
func (f *Form) move(s *steps.Placed, where string) {
	from := slotOf(s)
	f.undoable("")
	to, isSlot := f.slot(where)
	if to.Parent == from.Parent && to.List == from.List && to.Index > from.Index {
		to.Index--
	}
	moved := f.remove(s)
	all := slots(f.Steps, Slot{})
	if !isSlot {
		to = all[min(max(slices.Index(all, from)+map[string]int{"up": -1, "down": 1}[where], 0), len(all)-1)]
	} else if !slices.Contains(all, to) {
		to = from // it lies inside the step itself
	}
	f.insert(to, moved)
	f.Show(moved.ID)
	f.Focus = "step.open " + moved.ID
	f.Done = "“" + moved.Title() + "” is now step " + strconv.Itoa(f.Number(moved.ID)) + branchOf(f.Step, ", under ") + "."
	if to == from {
		f.Done, f.Undo = "“"+moved.Title()+"” cannot move there.", false
	}
}

// branchOf names the list that holds a step, after some words. It is empty at the top.
func branchOf(s *steps.Placed, words string) string {
	if s.Parent == nil {
		return ""
	}
	return words + "“" + s.Parent.Lists()[slotOf(s).List].Label + "”"
}

// Number counts a step from 1, in the order in which the flow is read.
func (f *Form) Number(id string) (n int) {
	for s := range steps.All(f.Steps) {
		if n++; s.ID == id {
			break
		}
	}
	return n
}

func (f *Form) undoable(done string) {
	f.Done, f.Undo = done, true
	f.Set("undo", EncodeSteps(f.Steps))
	f.Set("undo.open", f.OpenID())
}

// undo is offered only until the next change, which it would otherwise take back too.
func (f *Form) undo() {
	var earlier []steps.Step
	if decode(f.Get("undo"), &earlier) == nil && earlier != nil {
		f.Steps = earlier
		f.Show(f.Get("undo.open"))
		f.Focus = "step.open " + f.OpenID()
	}
}
