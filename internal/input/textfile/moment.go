package textfile

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A moment is a date and time split into its parts, before the rest of the
// column has shown whether the day or the month comes first.
type moment struct {
	year, month, day int
	// open says that month and day may be the other way round.
	open                        bool
	hour, minute, second, nanos int
	meridiem, zone              string
}

var (
	clockPattern = regexp.MustCompile(`(?:^|[t\s,_]+)(?:at )?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9})\d*)?)?\s*(?:([ap])\.?m\b\.?)?` +
		`\s*(z|(?:utc|gmt)?[+-]\d{1,2}(?::?\d\d)?(?: [a-z]{3,5})?|[a-z]{3,5})?(?:$|\s+(\d{4})$)`)
	compactPattern = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)`)
	weekdayPattern = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+`)
	yearFirst      = regexp.MustCompile(`^(\d{4})[-/.年]\s?(\d{1,2})[-/.月]\s?(\d{1,2})[.日]?$`)
	yearLast       = regexp.MustCompile(`^(\d{1,2})([-/.])\s?(\d{1,2})[-/.]\s?(\d{4}|\d\d)$`)
	dayThenName    = regexp.MustCompile(`^(\d{1,2})(?:st|nd|rd|th|\.)?[-\s]*([a-z]{3,9})[-.,\s]*(\d{4}|\d\d)$`)
	nameThenDay    = regexp.MustCompile(`^([a-z]{3,9})[-.\s]+(\d{1,2})(?:st|nd|rd|th)?[-,\s]+(\d{4})$`)
	offsetPattern  = regexp.MustCompile(`([+-])(\d{1,2}?):?(\d\d)?(?: [a-z]+)?$`)
	wholeHours     = regexp.MustCompile(`([+-])(\d{1,2})()(?: [a-z]+)?$`)
)

func (m moment) hasDate() bool { return m.year != 0 }

func splitMoment(text string) (moment, bool) {
	var m moment
	text = strings.Join(strings.Fields(strings.ToLower(strings.TrimPrefix(text, "'"))), " ")
	text = compactPattern.ReplaceAllString(weekdayPattern.ReplaceAllString(text, ""), "$1-$2-${3}t$4:$5:$6")
	if clock := clockPattern.FindStringSubmatch(text); clock != nil {
		m.hour, m.minute, m.second = number(clock[1]), number(clock[2]), number(clock[3])
		m.nanos = number((clock[4] + "000000000")[:9])
		m.meridiem, m.zone = clock[5], clock[6]
		// The date command prints the year after the clock.
		if text = strings.TrimSpace(strings.TrimSuffix(text, clock[0]) + " " + clock[7]); text == "" {
			return m, true
		}
	}
	return m, m.splitDate(text)
}

func (m *moment) splitDate(text string) bool {
	if p := yearFirst.FindStringSubmatch(text); p != nil {
		m.year, m.month, m.day = number(p[1]), number(p[2]), number(p[3])
	} else if p := yearLast.FindStringSubmatch(text); p != nil {
		m.year, m.month, m.day, m.open = fullYear(p[4]), number(p[1]), number(p[3]), p[2] != "."
		// Everyone who writes dates with points puts the day first.
		if !m.open {
			m.month, m.day = m.day, m.month
		}
	} else if p := dayThenName.FindStringSubmatch(text); p != nil {
		m.year, m.month, m.day = fullYear(p[3]), monthNamed(p[2]), number(p[1])
	} else if p := nameThenDay.FindStringSubmatch(text); p != nil {
		m.year, m.month, m.day = fullYear(p[3]), monthNamed(p[1]), number(p[2])
	}
	return m.hasDate()
}

func (m moment) resolve(order string) (time.Time, error) {
	switch {
	case !m.hasDate():
		m.year, m.month, m.day = 1970, 1, 1
	case m.open && order == "dmy":
		m.month, m.day = m.day, m.month
	case m.open && order == "" && m.month != m.day:
		return time.Time{}, errors.New("could have the day or the month first: pass --date-order dmy or mdy")
	}
	if m.meridiem != "" && m.hour <= 12 {
		m.hour = m.hour%12 + map[string]int{"a": 0, "p": 12}[m.meridiem]
	}
	offset, err := zoneOffset(m.zone)
	if err != nil {
		return time.Time{}, err
	}
	at := time.Date(m.year, time.Month(m.month), m.day, m.hour, m.minute, m.second, m.nanos, time.UTC)
	if int(at.Month()) != m.month || at.Day() != m.day || at.Hour() != m.hour || at.Minute() != m.minute {
		return time.Time{}, errors.New("is not on the calendar or the clock: correct it")
	}
	return at.Add(-offset), nil
}

func zoneOffset(zone string) (time.Duration, error) {
	if zone == "" || zone == "z" || zone == "utc" || zone == "gmt" {
		return 0, nil
	}
	p := wholeHours.FindStringSubmatch(zone)
	if p == nil {
		p = offsetPattern.FindStringSubmatch(zone)
	}
	if p == nil {
		return 0, errors.New("names its zone by letters that several zones share: write an offset such as +01:00")
	}
	offset := time.Duration(number(p[2]))*time.Hour + time.Duration(number(p[3]))*time.Minute
	if p[1] == "-" {
		offset = -offset
	}
	return offset, nil
}

// number reads digits that a pattern has matched. None give 0.
func number(digits string) int {
	value, _ := strconv.Atoi(digits)
	return value
}

// fullYear reads a two-digit year as Go's time package does.
func fullYear(digits string) int {
	switch year := number(digits); {
	case len(digits) > 2:
		return year
	case year < 69:
		return 2000 + year
	default:
		return 1900 + year
	}
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), name) {
			return int(month)
		}
	}
	return 0
}
