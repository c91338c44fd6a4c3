package config

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

var (
	decimal         = regexp.MustCompile(`^\d+\.\d+$`)
	integer         = regexp.MustCompile(`^-?\d+$`)
	gasPrices       = regexp.MustCompile(`^[\d.]+[a-zA-Z][a-zA-Z0-9/:._-]{2,}$`)
	decimalComma    = regexp.MustCompile(`(^|[,;])(\d+),(\d)`)
	maybeThousands  = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}(\D|$)`)
	booleanSpelling = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}
)

// convert gives n the type and the format of like, the value that it replaces.
func (p *parser) convert(n *yaml.Node, like any) any {
	switch like := like.(type) {
	case bool:
		v, ok := booleanSpelling[strings.ToLower(p.text(n))]
		if !ok {
			p.fail(n.Line, "%q is neither true nor false", n.Value)
		}
		return v
	case int64, json.Number:
		return p.integer(n)
	case string:
		return p.formatted(n, like)
	case []any:
		list := []any{}
		for _, item := range items(n) {
			list = append(list, p.literal(item))
		}
		return list
	}
	return p.literal(n)
}

func (p *parser) integer(n *yaml.Node) int64 {
	v, err := strconv.ParseInt(strings.ReplaceAll(p.text(n), "_", ""), 10, 64)
	if err != nil {
		p.fail(n.Line, "%q is not a whole number: write its digits alone", n.Value)
	}
	return v
}

// formatted converts a value that the SDK stores as text.
func (p *parser) formatted(n *yaml.Node, like string) string {
	if integer.MatchString(like) {
		if digits := strings.ReplaceAll(p.text(n), "_", ""); integer.MatchString(digits) {
			return digits
		}
		return strconv.FormatInt(p.integer(n), 10)
	}
	if _, err := time.ParseDuration(like); err == nil {
		return strconv.FormatFloat(p.duration(n).Seconds(), 'f', -1, 64) + "s"
	}
	if _, err := time.Parse(time.RFC3339, like); err == nil {
		return p.date(n).UTC().Format(time.RFC3339Nano)
	}
	text := p.text(n)
	if decimal.MatchString(like) || gasPrices.MatchString(like) {
		if maybeThousands.MatchString(text) {
			p.fail(n.Line, "the comma in %q may mark decimals or thousands: use a point, or digits alone", text)
		}
		return decimalComma.ReplaceAllString(text, "$1$2.$3")
	}
	return text
}

// date reads a date and time in any spelling that a table may use.
func (p *parser) date(n *yaml.Node) time.Time {
	if at, err := time.Parse(time.RFC3339Nano, p.text(n)); err == nil {
		return at
	}
	table, err := textfile.ParseTable("time\n"+strconv.Quote(n.Value), textfile.Options{}, textfile.Column{Names: []string{"time"}})
	if err == nil && !integer.MatchString(n.Value) {
		if ms, err := table.Times(table.Rows, 0, "time"); err == nil && len(ms) == 1 {
			// Anything within a day of zero was a time with no date.
			if ns, ok := ms[0].Scaled(6); ok && time.Duration(ns) > 24*time.Hour {
				return time.Unix(0, ns)
			}
		}
	}
	p.fail(n.Line, "%q is not a date, or could be two: write it as 2024-01-31T15:04:05Z", n.Value)
	return time.Time{}
}
