// Package table prints rows for a terminal or a spreadsheet. Whatever a cell
// holds stays text in both: it cannot move the cursor or become a formula.
package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
)

// A Table is a header and rows.
type Table struct {
	Header []string
	Rows   [][]string
}

// New starts a table.
func New(header ...string) *Table { return &Table{Header: header} }

// Add appends a row, printing each value in its default format.
func (t *Table) Add(values ...any) {
	row := make([]string, len(values))
	for i, value := range values {
		row[i] = fmt.Sprint(value)
	}
	t.Rows = append(t.Rows, row)
}

// String aligns the columns.
func (t *Table) String() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range t.each(Printable) {
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush()
	return text.String()
}

// WriteCSV writes the table as RFC 4180 records.
func (t *Table) WriteCSV(w io.Writer) error {
	return csv.NewWriter(w).WriteAll(t.each(inert))
}

func (t *Table) each(escape func(string) string) [][]string {
	rows := slices.Concat([][]string{t.Header}, t.Rows)
	for i, row := range rows {
		rows[i] = make([]string, len(row))
		for j, cell := range row {
			rows[i][j] = escape(cell)
		}
	}
	return rows
}

// Printable quotes text that holds a control character.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

var (
	formula  = regexp.MustCompile(`^\s*[-+=@]`)
	negative = regexp.MustCompile(`^-\d+(\.\d+)?$`)
)

// inert marks as text what a spreadsheet would evaluate.
func inert(cell string) string {
	if cell = Printable(cell); formula.MatchString(cell) && !negative.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
