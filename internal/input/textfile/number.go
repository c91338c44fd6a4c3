package textfile

import (
	"fmt"
	"regexp"
	"strings"
)

const maxNumberBytes = 64

var (
	// Spaces and apostrophes only ever group thousands.
	groupedBySpace = regexp.MustCompile(`^[+-]?\d{1,3}(?:[ \x{a0}\x{202f}\x{2009}'’_]\d{3})+(?:[.,]\d+)?$`)
	spaces         = regexp.MustCompile(`[ \x{a0}\x{202f}\x{2009}'’_]`)
	// The middle groups have two digits in India.
	groupedBy = map[byte]*regexp.Regexp{
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$`),
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$`),
	}
	// A spreadsheet shows twelve digits or more as 1.70001E+12, and saves that.
	roundedByExcel = regexp.MustCompile(`^\d[.,]\d{1,5}E\+1[1-9]$`)
)

// Numbers reads a column, whose cells together show which mark is the decimal
// one. The unit, if any, may follow each number. An empty cell is an error.
func (t Table) Numbers(rows []Row, column int, name, unit string) ([]Decimal, error) {
	return t.numbers(cellsOf(rows, column), name, unit, false)
}

// Counts is Numbers for a column of whole numbers, in which 1,234 and 1.234
// can only be thousands.
func (t Table) Counts(rows []Row, column int, name string) ([]int64, error) {
	cells := cellsOf(rows, column)
	numbers, err := t.numbers(cells, name, "", true)
	if err != nil {
		return nil, err
	}
	counts := make([]int64, len(numbers))
	for i, number := range numbers {
		count, ok := number.Scaled(0)
		if !ok || number.places > 0 || count < 0 {
			return nil, cells[i].errorf(name, "must be a whole number from 0 up, of at most 18 digits")
		}
		counts[i] = count
	}
	return counts, nil
}

// A cell is a value and the line that it is on.
type cell struct {
	text string
	line int
}

func cellsOf(rows []Row, column int) []cell {
	cells := make([]cell, len(rows))
	for i, row := range rows {
		cells[i] = cell{row.Cell(column), row.Line}
	}
	return cells
}

func (c cell) errorf(name, format string, args ...any) error {
	if c.text == "" {
		return fmt.Errorf("line %d: the %s is missing: fill it in or remove the row", c.line, name)
	}
	return fmt.Errorf("line %d: %s %q %w", c.line, name, clip(c.text), fmt.Errorf(format, args...))
}

func (t Table) numbers(cells []cell, name, unit string, whole bool) ([]Decimal, error) {
	mark := t.decimalMark(cells, unit)
	numbers := make([]Decimal, len(cells))
	for i, c := range cells {
		text := bare(c.text, unit)
		if !whole && roundedByExcel.MatchString(text) {
			return nil, c.errorf(name, "%w", errRounded)
		}
		asPoint, pointErr := readNumber(text, '.')
		asComma, commaErr := readNumber(text, ',')
		switch {
		case pointErr != nil && commaErr != nil:
			return nil, c.errorf(name, "%w", errNotANumber)
		case commaErr != nil, asPoint == asComma, pointErr == nil && mark == '.':
			numbers[i] = asPoint
		case pointErr != nil, mark == ',':
			numbers[i] = asComma
		case strings.Contains(text, ".") && t.separator != ';':
			// Only where semicolons separate is a point likely to group thousands.
			numbers[i] = asPoint
		case whole && strings.Contains(text, "."):
			numbers[i] = asComma
		case whole:
			numbers[i] = asPoint
		default:
			return nil, c.errorf(name, "could be a decimal or thousands: write it without grouping, or add a 0 to the decimals")
		}
	}
	return numbers, nil
}

// decimalMark is the stated mark, or the only one that any cell needs, or 0.
func (t Table) decimalMark(cells []cell, unit string) byte {
	if t.options.Decimal != "" {
		return map[string]byte{"point": '.', "comma": ','}[t.options.Decimal]
	}
	var point, comma bool
	for _, c := range cells {
		if text := bare(c.text, unit); strings.ContainsAny(text, ".,") {
			_, pointErr := readNumber(text, '.')
			_, commaErr := readNumber(text, ',')
			point = point || pointErr == nil && commaErr != nil
			comma = comma || commaErr == nil && pointErr != nil
		}
	}
	switch {
	case point == comma:
		return 0
	case point:
		return '.'
	}
	return ','
}

// bare strips the unit, and the apostrophe that marks a spreadsheet cell as text.
func bare(text, unit string) string {
	if cut := len(text) - len(unit); cut > 0 && strings.EqualFold(text[cut:], unit) {
		text = strings.TrimSpace(text[:cut])
	}
	return strings.Replace(strings.TrimPrefix(text, "'"), "−", "-", 1)
}

func readNumber(text string, mark byte) (Decimal, error) {
	grouping := byte(',' + '.' - mark)
	switch {
	case strings.IndexByte(text, grouping) >= 0:
		if !groupedBy[grouping].MatchString(text) {
			return Decimal{}, errNotANumber
		}
		text = strings.ReplaceAll(text, string(grouping), "")
	case strings.ContainsAny(text, " \u00a0\u202f\u2009'’_") && groupedBySpace.MatchString(text):
		text = spaces.ReplaceAllString(text, "")
	}
	return ParseDecimal(strings.Replace(text, ",", ".", 1))
}
