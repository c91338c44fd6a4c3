package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// separators are tried in turn. A space means any run of spaces.
const separators = ",\t;| "

// A Row is one record of a table.
type Row struct {
	// Line is where the record starts in the file, from 1.
	Line  int
	cells []string
}

// Errorf makes an error that names the row's line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", r.Line, fmt.Errorf(format, args...))
}

// Cell gives the text in a column, or "" if the row is too short or column is -1.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// rule matches the line under the header of a Markdown or text table.
var rule = regexp.MustCompile(`^[-=:+| ]*$`)

// splitRows gives up to limit records (all, if it is negative), leaving out
// blank rows, comments and Markdown fences.
func splitRows(text string, separator rune, limit int) ([]Row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	// With tabs this would swallow empty cells.
	reader.TrimLeadingSpace = separator != '\t'
	var rows []Row
	for len(rows) != limit {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		if cells = tidy(cells); !isFiller(cells) {
			rows = append(rows, Row{Line: line, cells: cells})
		}
	}
	return rows, nil
}

// tidy trims each cell, unwraps a spreadsheet's ="text", and drops the empty
// cells at the end.
func tidy(cells []string) []string {
	for i, cell := range cells {
		cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
		if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
			cell = cell[2 : len(cell)-1]
		}
		cells[i] = cell
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isFiller(cells []string) bool {
	if len(cells) == 0 || cells[0] == "#" && len(cells) == 1 || strings.HasPrefix(cells[0], "# ") || strings.HasPrefix(cells[0], "```") {
		return true
	}
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return cell != "" && (!strings.ContainsRune("-=:+", rune(cell[0])) || !rule.MatchString(cell))
	})
}

// key reduces a heading to its letters and digits, so that "Time (ms)",
// "time_ms" and "TimeMs" are one.
func key(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// clip shortens a value for an error message.
func clip(value string) string {
	if runes := []rune(value); len(runes) > 40 {
		return string(runes[:40]) + "…"
	}
	return value
}
