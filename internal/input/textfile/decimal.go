package textfile

import (
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// A Decimal is a number exactly as it was written, so that no digit of a large
// time or stake is lost to a float.
type Decimal struct {
	// digits is the number without its mark, and places of them follow the mark.
	digits string
	places int
}

var (
	errNotANumber = errors.New("is not a number")
	errRounded    = errors.New("has lost digits to a spreadsheet's rounding: format the column as a plain number and save it again")

	plainNumber = regexp.MustCompile(`^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,2}))?$`)
)

// ParseDecimal reads a number as JSON or a programming language writes it.
func ParseDecimal(text string) (Decimal, error) {
	if text != "" && len(text) <= maxNumberBytes && strings.Trim(text, "0123456789") == "" {
		return Decimal{digits: text}, nil
	}
	parts := plainNumber.FindStringSubmatch(text)
	if parts == nil || parts[2]+parts[3] == "" || len(text) > maxNumberBytes {
		return Decimal{}, errNotANumber
	}
	exponent, _ := strconv.Atoi(parts[4])
	fraction := strings.TrimRight(parts[3], "0")
	number := Decimal{digits: parts[1] + "0" + parts[2] + fraction, places: len(fraction) - exponent}
	if number.places < 0 {
		number.digits += strings.Repeat("0", -number.places)
		number.places = 0
	}
	return number, nil
}

// Places is how many decimal places the number needs.
func (d Decimal) Places() int { return d.places }

// Scaled gives the number times 10^places, cut towards zero, and whether that
// fits an int64.
func (d Decimal) Scaled(places int) (int64, bool) {
	if places == d.places {
		value, err := strconv.ParseInt(d.digits, 10, 64)
		return value, err == nil
	}
	value, ok := new(big.Int).SetString(d.digits, 10)
	if !ok {
		return 0, false
	}
	shift := places - d.places
	factor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil)
	if shift > 0 {
		value.Mul(value, factor)
	} else {
		value.Quo(value, factor)
	}
	return value.Int64(), value.IsInt64()
}

// Float gives the nearest float.
func (d Decimal) Float() float64 {
	value, _ := strconv.ParseFloat(d.digits+"e"+strconv.Itoa(-d.places), 64)
	return value
}
