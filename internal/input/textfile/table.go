package textfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// headerSearchRows is how far down a header may be, not counting blank rows.
const headerSearchRows = 50

var errNoHeader = errors.New("found no header")

// A Column is one that a reader looks for.
type Column struct {
	// Names are the headings that mean it, best first, in any case and with any
	// punctuation. Errors use the first.
	Names    []string
	Optional bool
}

// A Table is the rows under a header.
type Table struct {
	Rows []Row
	// Columns holds the position of each column that was asked for, or -1.
	Columns   []int
	separator rune
	options   Options
}

// ParseTable finds the header that has the columns, in any order and below any
// title, and with it the separator. Other columns are ignored.
func ParseTable(text string, options Options, columns ...Column) (Table, error) {
	if strings.TrimSpace(text) == "" {
		return Table{}, fmt.Errorf("the file is empty: start it with the header %s", headerOf(columns))
	}
	table, header, err := findHeader(text, columns)
	if err != nil {
		return Table{}, err
	}
	table.options = options
	rows, err := splitRows(text, table.separator, -1)
	if err != nil {
		return Table{}, err
	}
	// Exports that were joined end to end repeat their header.
	table.Rows = slices.DeleteFunc(rows, func(row Row) bool {
		return row.Line <= header.Line || slices.EqualFunc(row.cells, header.cells, strings.EqualFold)
	})
	for _, row := range table.Rows {
		if len(row.cells) > len(header.cells) {
			return Table{}, row.Errorf("%d cells under a header of %d: put quotes around a value that holds a %q",
				len(row.cells), len(header.cells), table.separator)
		}
		if slices.ContainsFunc(table.Columns, func(c int) bool { return strings.Contains(row.Cell(c), "\n") }) {
			return Table{}, row.Errorf("a value runs on to the next line: close its quote")
		}
	}
	return table, nil
}

// findHeader takes the row and separator that give most of the columns.
func findHeader(text string, columns []Column) (Table, Row, error) {
	var best Table
	var header Row
	bestScore := 0
	for _, separator := range separators {
		rows, err := splitRows(text, separator, headerSearchRows)
		if err != nil {
			continue
		}
		for _, row := range rows {
			positions, score := locate(row, columns)
			// A title may mention a column, so words count only as a last resort.
			if separator == ' ' && (missing(positions, columns) != "" || bestScore > 0 && missing(best.Columns, columns) == "") {
				continue
			}
			if score > bestScore {
				best, header, bestScore = Table{Columns: positions, separator: separator}, row, score
			}
		}
	}
	if bestScore == 0 {
		return Table{}, Row{}, fmt.Errorf("%w: put the line %s above the rows", errNoHeader, headerOf(columns))
	}
	if name := missing(best.Columns, columns); name != "" {
		return Table{}, Row{}, header.Errorf("the header has no column %q: it needs %s", name, headerOf(columns))
	}
	return best, header, refuseRepeats(header, best.Columns)
}

// locate gives each column's position in a row, and scores the row as a header.
func locate(row Row, columns []Column) (positions []int, score int) {
	for _, column := range columns {
		position := -1
		for _, name := range column.Names {
			if position = slices.IndexFunc(row.cells, func(cell string) bool { return key(cell) == key(name) }); position >= 0 {
				break
			}
		}
		positions = append(positions, position)
		switch {
		case position < 0:
		case column.Optional:
			score++
		default:
			score += len(columns)
		}
	}
	return positions, score
}

func missing(positions []int, columns []Column) string {
	for i, column := range columns {
		if positions[i] < 0 && !column.Optional {
			return column.Names[0]
		}
	}
	return ""
}

func refuseRepeats(header Row, positions []int) error {
	for _, position := range positions {
		for other := position + 1; position >= 0 && other < len(header.cells); other++ {
			if key(header.cells[other]) == key(header.cells[position]) {
				return header.Errorf("two columns are headed %q: rename one", clip(header.cells[other]))
			}
		}
	}
	return nil
}

func headerOf(columns []Column) string {
	var names []string
	for _, column := range columns {
		if !column.Optional {
			names = append(names, column.Names[0])
		}
	}
	return strings.Join(names, ",")
}
