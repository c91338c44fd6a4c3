package textfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fairorder/fairchain/internal/input/netmodel"
)

// What the values of a latency matrix measure.
const (
	OneWay    = "one-way"
	RoundTrip = "round-trip"
)

const maxDelayMs = 60_000

var (
	saysRoundTrip = regexp.MustCompile(`(?i)round[-_ ]?trip|(^|[^a-z])(rtt|ping)s?([^a-z]|$)`)
	saysOneWay    = regexp.MustCompile(`(?i)one[-_ ]?way`)
)

// ReadLatency reads a square matrix of milliseconds, with regions named along
// the top and down the side. The path "world" gives netmodel.World.
//
// measure is OneWay, RoundTrip, or "" to go by the file's name, title or corner
// cell. Mistaking one for the other doubles every delay, so the note says how
// the file was read and why: show it to the user.
func ReadLatency(path, measure string, options Options) (latency netmodel.Latency, note string, err error) {
	if measure != "" && measure != OneWay && measure != RoundTrip {
		return latency, "", fmt.Errorf("a latency matrix cannot hold %q times: use %s or %s", measure, OneWay, RoundTrip)
	}
	if path == "world" {
		return netmodel.World(), "world: 21 regions, one-way delays generated from their distances", nil
	}
	text, err := ReadText(path, MaxNetworkBytes, options)
	if err != nil {
		return latency, "", err
	}
	m, err := findMatrix(text, options)
	if err != nil {
		return latency, "", fmt.Errorf("%s: %w", path, err)
	}
	measure, reason := measureOf(measure, m.title, filepath.Base(path))
	if latency, err = m.delays(measure); err != nil {
		return latency, "", fmt.Errorf("%s: %w", path, err)
	}
	return latency, fmt.Sprintf("%s: %d regions, read as %s times %s", path, len(latency.Regions), measure, reason), nil
}

func measureOf(stated string, labels ...string) (measure, reason string) {
	if stated != "" {
		return stated, "as asked"
	}
	for _, label := range labels {
		switch oneWay, roundTrip := saysOneWay.MatchString(label), saysRoundTrip.MatchString(label); {
		case oneWay && !roundTrip:
			return OneWay, "as it is marked"
		case roundTrip && !oneWay:
			return RoundTrip, "as it is marked, and halved"
		}
	}
	return OneWay, `because it is not marked (if they are round trips, write "round-trip" in its corner cell)`
}

// A matrix is a table whose columns are headed by the names of its rows.
type matrix struct {
	Table
	// title is the text above the header and in the corner.
	title string
	// side is the column of the rows' names.
	side int
}

// findMatrix looks for a header, which is a row that holds the next row's name.
func findMatrix(text string, options Options) (matrix, error) {
	for _, separator := range separators {
		rows, err := splitRows(text, separator, -1)
		if err != nil {
			continue
		}
		for i := range min(len(rows)-1, headerSearchRows) {
			for side, name := range rows[i+1].cells[:min(len(rows[i+1].cells), 1000)] {
				if len(rows[i+1].cells) > 1 && heads(rows[i], name) >= 0 && (side == 0 || !isNumber(name)) {
					above := strings.SplitN(text, "\n", rows[i].Line)[:rows[i].Line-1]
					m := matrix{Table{Rows: rows[i+1:], separator: separator, options: options}, strings.Join(above, " "), side}
					return m, m.matchColumns(rows[i])
				}
			}
		}
	}
	return matrix{}, errors.New("found no latency matrix: name the same regions, spelled alike, along the top and down the side, with milliseconds between")
}

func isNumber(text string) bool {
	_, err := ParseDecimal(strings.Replace(text, ",", ".", 1))
	return err == nil
}

func heads(header Row, name string) int {
	return slices.IndexFunc(header.cells, func(cell string) bool { return name != "" && strings.EqualFold(cell, name) })
}

// matchColumns finds each row's column by name, so that either may be moved.
func (m *matrix) matchColumns(header Row) error {
	// Some tools write no corner cell, which leaves the header one short.
	if m.side == 0 && len(header.cells) == len(m.Rows) && header.cells[0] != "" && len(m.Rows[0].cells) > len(m.Rows) {
		header.cells = slices.Insert(header.cells, 0, "")
	}
	m.title += " " + header.Cell(m.side)
	for _, row := range m.Rows {
		name := row.Cell(m.side)
		column := heads(header, name)
		switch {
		case column < 0 || column == m.side:
			return row.Errorf("region %q has no column: name the same regions along the top and down the side", clip(name))
		case slices.Contains(m.Columns, column):
			return row.Errorf("region %q has two rows: remove one", clip(name))
		case len(row.cells) > len(header.cells):
			return row.Errorf("%d cells under a header of %d: put quotes around a value that holds a %q", len(row.cells), len(header.cells), m.separator)
		}
		m.Columns = append(m.Columns, column)
	}
	for column, name := range header.cells {
		// A column of remarks is no region.
		if name != "" && column != m.side && !slices.Contains(m.Columns, column) && isNumber(m.Rows[0].Cell(column)) {
			return header.Errorf("region %q has no row: name the same regions along the top and down the side", clip(name))
		}
	}
	return nil
}

func (m matrix) delays(measure string) (netmodel.Latency, error) {
	var latency netmodel.Latency
	var cells []cell
	for i, row := range m.Rows {
		latency.Regions = append(latency.Regions, row.Cell(m.side))
		for j, column := range m.Columns {
			text := row.Cell(column)
			if i == j && slices.Contains([]string{"", "-", "–", "—", "n/a"}, strings.ToLower(text)) {
				text = "0"
			}
			if text == "" {
				return latency, row.Errorf("the delay to %q is missing: fill it in", clip(m.Rows[j].Cell(m.side)))
			}
			cells = append(cells, cell{text, row.Line})
		}
	}
	values, err := m.numbers(cells, "delay", "ms", false)
	if err != nil {
		return latency, err
	}
	delays := make([]time.Duration, len(values))
	for i, value := range values {
		if ms := value.Float(); ms < 0 || ms > maxDelayMs {
			return latency, cells[i].errorf("delay", "is out of range: give 0 to %d milliseconds", maxDelayMs)
		}
		nanoseconds, _ := value.Scaled(6)
		if delays[i] = time.Duration(nanoseconds); measure == RoundTrip {
			delays[i] /= 2
		}
	}
	latency.OneWay = slices.Collect(slices.Chunk(delays, len(m.Rows)))
	return latency, nil
}
