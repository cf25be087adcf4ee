package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

// changed matches what a spreadsheet would not leave as it is: a formula, and a
// number that loses its leading zeros or its last digits, or has an exponent.
// Some spreadsheets split at semicolons, so a formula may also start after one.
var changed = regexp.MustCompile(`^[\t\r\n]|^\s*([=+\-@＝＋－＠]|(0\d+|[\d.,]{12,}|[\d.]+[eE][+-]?\d+)\s*$)`)

var afterSemicolon = regexp.MustCompile(`([;\t\r\n][\s"]*)([=+\-@])`)

// Text returns a cell that stays text: an apostrophe goes before one that would not.
func Text(cell string) string {
	cell = strings.ReplaceAll(strings.ToValidUTF8(cell, "\uFFFD"), "\x00", "\uFFFD")
	if changed.MatchString(cell) {
		cell = "'" + cell
	}
	return afterSemicolon.ReplaceAllString(cell, "$1'$2")
}

// Writer writes rows of text.
type Writer struct{ csv *csv.Writer }

// NewWriter starts a file with its headings, after the byte-order mark by which Excel knows UTF-8.
func NewWriter(to io.Writer, headings []string) (*Writer, error) {
	if _, err := io.WriteString(to, "\uFEFF"); err != nil {
		return nil, err
	}
	w := &Writer{csv: csv.NewWriter(to)}
	return w, w.Write([][]string{headings})
}

// Write adds rows, whose cells it makes Text in place.
func (w *Writer) Write(rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			row[i] = Text(cell)
		}
	}
	return w.csv.WriteAll(rows)
}
