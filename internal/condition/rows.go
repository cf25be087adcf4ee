package condition

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hookline/internal/template"
)

// Rows is a condition that was built from fields, comparisons and values. Each
// row is one line of an ordinary expression, and is false or true, never an
// error, for an event that lacks its field.
type Rows struct {
	// Any makes one true row enough.
	Any  bool
	Rows []Row
}

// Row compares the field at a template's path with a value as someone typed it.
type Row struct{ Path, Comparison, Value string }

// Comparison is one way to compare.
type Comparison struct {
	Name, Label string
	// Alone is set when it takes no value.
	Alone bool

	numeric bool
	// form has the field or null, the field itself, the value as written, and the value's spellings.
	form string
}

const present = "(%[1]s != null && "

var comparisons = []Comparison{
	{Name: "is", Label: "is", form: "%[1]s in [%[4]s]"},
	{Name: "not", Label: "is not", form: "!(%[1]s in [%[4]s])"},
	{Name: "over", Label: "is more than", numeric: true, form: present + "double(%[2]s) > %[3]s)"},
	{Name: "least", Label: "is at least", numeric: true, form: present + "double(%[2]s) >= %[3]s)"},
	{Name: "under", Label: "is less than", numeric: true, form: present + "double(%[2]s) < %[3]s)"},
	{Name: "most", Label: "is at most", numeric: true, form: present + "double(%[2]s) <= %[3]s)"},
	{Name: "contains", Label: "contains", form: present + "string(%[2]s).lowerAscii().contains(%[3]s.lowerAscii()))"},
	{Name: "lacks", Label: "does not contain", form: "!" + present + "string(%[2]s).lowerAscii().contains(%[3]s.lowerAscii()))"},
	{Name: "starts", Label: "starts with", form: present + "string(%[2]s).startsWith(%[3]s))"},
	{Name: "filled", Label: "is filled in", Alone: true, form: `!(%[1]s in [null, "", [], {}])`},
	{Name: "empty", Label: "is empty", Alone: true, form: `%[1]s in [null, "", [], {}]`},
}

// Comparisons lists the ways to compare.
func Comparisons() []Comparison { return slices.Clone(comparisons) }

// roots pairs the start of a template's path with what an expression calls it.
var roots = [][2]string{
	{"trigger.data", "data"}, {"steps", "steps"}, {"item", "item"}, {"index", "index"}, {"response", "response"},
	{"trigger.event.type", "event.type"}, {"trigger.event.sourceId", "event.id"}, {"queue.triggerEntityId", "event.entityId"},
	{"store.code", "event.storeCode"}, {"store.vendor", "event.vendor"},
}

var (
	identifier   = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	position     = regexp.MustCompile(`^(0|[1-9]\d{0,8})$`)
	plainNumber  = regexp.MustCompile(`^-?(0|[1-9]\d{0,17})(\.\d+)?$`)
	reservedWord = regexp.MustCompile(`^(in|true|false|null)$`)
)

// Expression writes the rows as CEL. No rows give "".
func (r Rows) Expression() (string, error) {
	lines := make([]string, len(r.Rows))
	for i, row := range r.Rows {
		var err error
		if lines[i], err = row.expression(); err != nil {
			return "", fmt.Errorf("row %d %w", i+1, err)
		}
	}
	if r.Any {
		return strings.Join(lines, " ||\n"), nil
	}
	return strings.Join(lines, " &&\n"), nil
}

func (row Row) expression() (string, error) {
	i := slices.IndexFunc(comparisons, func(c Comparison) bool { return c.Name == row.Comparison })
	if i < 0 {
		return "", errors.New("needs a comparison")
	}
	orNull, field, err := spell(row.Path)
	if err != nil {
		return "", err
	}
	c, value, isNumber := comparisons[i], strconv.Quote(row.Value), plainNumber.MatchString(row.Value)
	spellings := value
	if isNumber || row.Value == "true" || row.Value == "false" {
		spellings = row.Value + ", " + value
	}
	if c.numeric {
		if value = row.Value; !isNumber {
			return "", fmt.Errorf("needs a number such as 100 or 99.90, not %.40q", row.Value)
		}
	}
	return strings.NewReplacer("%[1]s", orNull, "%[2]s", field, "%[3]s", value, "%[4]s", spellings).Replace(c.form), nil
}

// spell writes a template's path as CEL: in a way that gives null for a missing field, and plainly.
func spell(path string) (orNull, field string, _ error) {
	if path == "" {
		return "", "", errors.New("needs a field")
	}
	for _, root := range roots {
		keys, ok := template.KeysUnder(path, root[0])
		if !ok {
			continue
		}
		if len(keys) == 0 {
			return "dyn(" + root[1] + ")", root[1], nil
		}
		orNull, field = root[1], root[1]
		for _, key := range keys {
			mark, rest := ".", key
			if position.MatchString(key) {
				mark, rest = "[", key+"]"
			} else if !identifier.MatchString(key) || reservedWord.MatchString(key) {
				mark, rest = "[", strconv.Quote(key)+"]"
			}
			orNull, field = orNull+mark+"?"+rest, field+mark+rest
		}
		// After an index, CEL's checker would take the field to be of null's own type.
		if strings.HasSuffix(orNull, "]") {
			return orNull + ".orValue(dyn(null))", field, nil
		}
		return orNull + ".orValue(null)", field, nil
	}
	return "", "", fmt.Errorf("cannot compare %.80s; choose a single field of the event or of a step", path)
}

const quoted = `"(?:[^"\\]|\\.)*"`

var (
	rowField = regexp.MustCompile(`^[!(]*(?:dyn\(([\w.]+)\)|(\w+)((?:\.\?\w+|\[\?(?:\d+|` + quoted + `)\])+))`)
	rowKey   = regexp.MustCompile(`\?(\w+|` + quoted + `)`)
	rowValue = regexp.MustCompile(quoted + `|-?[\d.]+`)
)

// ParseRows reads what Expression wrote, and reports false for any other expression.
func ParseRows(src string) (Rows, bool) {
	r := Rows{Any: strings.Contains(src, " ||\n")}
	for line := range strings.Lines(src) {
		row, ok := parseRow(strings.TrimSuffix(strings.TrimSuffix(line, " ||\n"), " &&\n"))
		if !ok {
			return Rows{}, false
		}
		r.Rows = append(r.Rows, row)
	}
	again, err := r.Expression()
	return r, err == nil && again == src
}

// parseRow guesses the field and the value, and looks for the comparison that writes the same line.
func parseRow(line string) (row Row, _ bool) {
	m := rowField.FindStringSubmatch(line)
	if m == nil {
		return row, false
	}
	if i := slices.IndexFunc(roots, func(root [2]string) bool { return root[1] == m[1]+m[2] }); i >= 0 {
		row.Path = roots[i][0]
	}
	for _, key := range rowKey.FindAllStringSubmatch(m[3], -1) {
		if position.MatchString(key[1]) {
			row.Path += "[" + key[1] + "]"
		} else {
			row.Path += template.Member(unquoted(key[1]))
		}
	}
	for _, value := range rowValue.FindAllString(line, -1) {
		if value != "." {
			row.Value = unquoted(value)
		}
	}
	for _, c := range comparisons {
		row.Comparison = c.Name
		if again, _ := row.expression(); again == line {
			return row, true
		}
	}
	return row, false
}

func unquoted(text string) string {
	if plain, err := strconv.Unquote(text); err == nil {
		return plain
	}
	return text
}

// InWords says what an expression of rows means, and returns any other as it is.
func InWords(src string) string {
	r, ok := ParseRows(src)
	if !ok {
		return src
	}
	phrases := make([]string, len(r.Rows))
	for i, row := range r.Rows {
		c := comparisons[slices.IndexFunc(comparisons, func(c Comparison) bool { return c.Name == row.Comparison })]
		phrases[i] = strings.TrimSpace(template.ShortPath(row.Path) + " " + c.Label + " " + row.Value)
	}
	if r.Any {
		return strings.Join(phrases, ", or ")
	}
	return strings.Join(phrases, ", and ")
}
