package textfile

import (
	"fmt"
	"strings"
	"time"
)

// Times reads a column of milliseconds, of times of day, or of dates and times.
// It gives milliseconds: since midnight for a time of day, and since 1970 for a
// date. A date with no zone is in UTC.
func (t Table) Times(rows []Row, column int, name string) ([]Decimal, error) {
	cells := cellsOf(rows, column)
	if len(cells) == 0 {
		return nil, nil
	}
	if _, isDate := splitMoment(cells[0].text); !isDate {
		return t.numbers(cells, name, "ms", false)
	}
	moments := make([]moment, len(cells))
	for i, c := range cells {
		m, ok := splitMoment(c.text)
		if !ok {
			return nil, c.errorf(name, "is not a date or time like the one on line %d: write it as 2024-01-31 15:04:05.000", cells[0].line)
		}
		moments[i] = m
		if m.hasDate() != moments[0].hasDate() || (m.zone == "") != (moments[0].zone == "") {
			return nil, c.errorf(name, "cannot be compared with %q on line %d: give a date and a zone on every row or on none",
				clip(cells[0].text), cells[0].line)
		}
	}
	order := t.dateOrder(moments)
	times := make([]Decimal, len(cells))
	for i, m := range moments {
		at, err := m.resolve(order)
		if err != nil {
			return nil, cells[i].errorf(name, "%w", err)
		}
		times[i] = millisecondsOf(at)
	}
	return times, nil
}

// dateOrder is the stated order, or the one that a day past the twelfth shows.
func (t Table) dateOrder(moments []moment) string {
	if t.options.DateOrder != "" {
		return t.options.DateOrder
	}
	for _, m := range moments {
		if m.open && m.month > 12 {
			return "dmy"
		}
		if m.open && m.day > 12 {
			return "mdy"
		}
	}
	return ""
}

func millisecondsOf(at time.Time) Decimal {
	ms, rest := at.UnixMilli(), at.Nanosecond()%1e6
	sign := ""
	if ms < 0 && rest > 0 {
		sign, ms, rest = "-", -ms-1, 1e6-rest
	}
	fraction := strings.TrimRight(fmt.Sprintf("%06d", rest), "0")
	return Decimal{digits: fmt.Sprint(sign, ms) + fraction, places: len(fraction)}
}
