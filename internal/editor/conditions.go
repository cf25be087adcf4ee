package editor

import (
	"slices"
	"strconv"

	"hookline/internal/condition"
	"hookline/internal/input"
	"hookline/internal/problem"
)

const maxRows = 30

// Condition is a condition's field as rows.
type Condition struct {
	Name string
	condition.Rows
	// Typed is set for an expression that rows cannot show.
	Typed bool
}

// RowName starts the names of a row's fields.
func (c *Condition) RowName(row int) string { return c.Name + "." + strconv.Itoa(row) + "." }

// Full reports whether no more rows can be added.
func (c *Condition) Full() bool { return len(c.Rows.Rows) >= maxRows }

func blankRow() condition.Row { return condition.Row{Comparison: condition.Comparisons()[0].Name} }

func (f *Form) readCondition(name string, required bool) *Condition {
	c := &Condition{Name: name}
	if f.Get(name+".from") == f.digest(name) {
		c.Any = f.Get(name+".any") != ""
		for row := c.RowName(0); f.Has(row+"comparison") && !c.Full(); row = c.RowName(len(c.Rows.Rows)) {
			c.Rows.Rows = append(c.Rows.Rows, condition.Row{Path: input.Trim(f.Get(row + "path")), Comparison: f.Get(row + "comparison"), Value: f.Get(row + "value")})
		}
	} else if rows, ok := condition.ParseRows(input.Trim(f.lines(name))); ok && len(rows.Rows) <= maxRows {
		c.Rows = rows
	} else {
		c.Typed = true
	}
	if required && !c.Typed && len(c.Rows.Rows) == 0 {
		c.Rows.Rows = []condition.Row{blankRow()}
	}
	return c
}

// write leaves the text as it is while a row is half done. A row that is not begun counts as none.
func (c *Condition) write(f *Form) (refusal error) {
	if f.Del(c.Name + ".from"); c.Typed {
		return nil
	}
	begun := condition.Rows{Any: c.Any}
	for _, row := range c.Rows.Rows {
		if row.Value = input.Trim(row.Value); row.Path+row.Value != "" {
			begun.Rows = append(begun.Rows, row)
		}
	}
	if text, err := begun.Expression(); err != nil {
		refusal = problem.Invalid(c.Name, "%s: %v.", c.Name, err)
	} else {
		f.Set(c.Name, text)
	}
	f.Set(c.Name+".from", f.digest(c.Name))
	return refusal
}

// do returns what gets the focus.
func (c *Condition) do(verb string, row int) string {
	rows := &c.Rows.Rows
	switch {
	case verb == "row.add" && !c.Full() && !c.Typed:
		*rows = append(*rows, blankRow())
		return c.RowName(len(*rows)-1) + "path"
	case verb == "row.remove" && row >= 0 && row < len(*rows):
		*rows = slices.Delete(*rows, row, row+1)
	}
	return "row.add " + c.Name
}
