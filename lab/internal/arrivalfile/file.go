// Package arrivalfile reads a user's file of who saw which transaction when, as
// JSON or as CSV, and turns it into evidence for a rule.
package arrivalfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const (
	// MaxBytes is the limit on a file.
	MaxBytes      = 64 << 20
	maxValidators = 10_000
	maxPower      = math.MaxInt64 / 8
	// maxPlaces is the finest time that is kept: a nanosecond.
	maxPlaces = 6
)

// A File is a set of reports. Transactions are numbered in the order of their
// names, so ties go by name.
type File struct {
	ordering.Evidence
	Txs, Validators []string
	// Untimed names an arrival that has no time, if there is one.
	Untimed string
	// Notices are things that the user should know about the reading.
	Notices []string
	// places is how many decimals the times have. The rules know only whole
	// numbers and do not mind the unit, so Evidence counts in 10^-places ms.
	places int
}

// A draft is a file as it was written.
type draft struct {
	totalPower *int64
	reports    []*report
	notices    []string
}

type report struct {
	validator string
	power     int64
	cutoff    *textfile.Decimal
	arrivals  []arrival
}

type arrival struct {
	tx   string
	time *textfile.Decimal
	// line is 0 in JSON, where the validator's name finds the place.
	line int
}

// Parse reads JSON or CSV, whichever the data is. A totalPower above 0 replaces the file's.
func Parse(data []byte, totalPower int64, options textfile.Options) (File, error) {
	text, err := options.Decode(data)
	if err != nil {
		return File{}, err
	}
	var d draft
	if looksLikeJSON(text) {
		d, err = parseJSON(text)
	} else {
		d, err = parseCSV(text, options)
	}
	if err != nil {
		return File{}, err
	}
	if totalPower > 0 {
		d.totalPower = &totalPower
	}
	return d.build()
}

// Milliseconds prints one of the evidence's times.
func (f File) Milliseconds(time int64) json.Number {
	if f.places == 0 {
		return json.Number(fmt.Sprint(time))
	}
	text := big.NewRat(time, int64(math.Pow10(f.places))).FloatString(f.places)
	return json.Number(strings.TrimSuffix(strings.TrimRight(text, "0"), "."))
}

func (d draft) build() (File, error) {
	if len(d.reports) > maxValidators {
		return File{}, fmt.Errorf("there are %d validators: the limit is %d", len(d.reports), maxValidators)
	}
	f, numbers := File{Notices: d.notices}, map[string]int32{}
	for _, r := range d.reports {
		for _, a := range r.arrivals {
			numbers[a.tx], f.places = 0, max(f.places, placesOf(a.time))
		}
		f.places = max(f.places, placesOf(r.cutoff))
	}
	f.Txs, f.TxCount = slices.Sorted(maps.Keys(numbers)), len(numbers)
	for i, tx := range f.Txs {
		numbers[tx] = int32(i)
	}
	for _, r := range d.reports {
		if err := f.add(r, numbers); err != nil {
			return File{}, err
		}
	}
	return f, f.setTotal(d.totalPower)
}

func placesOf(time *textfile.Decimal) int {
	if time == nil {
		return 0
	}
	return min(time.Places(), maxPlaces)
}

// add sorts a report by time. Equal times, and a report that lacks any, keep
// the order of the file.
func (f *File) add(r *report, numbers map[string]int32) error {
	if r.power < 0 || r.power > maxPower-f.TotalPower {
		return fmt.Errorf("validator %q has power %d: give 0 or more, with a sum of at most %d", r.validator, r.power, maxPower)
	}
	built, times, timed := ordering.Report{Power: r.power, CutoffMs: math.MaxInt64}, map[int32]int64{}, true
	for _, a := range r.arrivals {
		tx := numbers[a.tx]
		if _, repeated := times[tx]; repeated {
			return a.errorf("validator %q reports %q twice: keep the first arrival only", r.validator, a.tx)
		}
		time, ok := f.scale(a.time, 0)
		if !ok {
			return a.errorf("validator %q has too large a time for %q: give milliseconds", r.validator, a.tx)
		}
		if a.time == nil {
			timed, f.Untimed = false, cmp.Or(f.Untimed, fmt.Sprintf("%q at validator %q", a.tx, r.validator))
		}
		built.Txs, times[tx] = append(built.Txs, tx), time
	}
	if timed {
		slices.SortStableFunc(built.Txs, func(a, b int32) int { return cmp.Compare(times[a], times[b]) })
	}
	for _, tx := range built.Txs {
		built.TimesMs = append(built.TimesMs, times[tx])
	}
	var ok bool
	if built.CutoffMs, ok = f.scale(r.cutoff, math.MaxInt64); !ok {
		return fmt.Errorf("validator %q has too large a cutoff: leave it out for a complete report", r.validator)
	}
	f.Reports, f.Validators = append(f.Reports, built), append(f.Validators, r.validator)
	f.TotalPower += r.power
	return nil
}

func (f *File) scale(time *textfile.Decimal, absent int64) (int64, bool) {
	if time == nil {
		return absent, true
	}
	return time.Scaled(f.places)
}

func (f *File) setTotal(stated *int64) error {
	switch {
	case stated == nil && f.TotalPower == 0:
		return errors.New("there is no report with any power: add one")
	case stated == nil:
		return nil
	case *stated < max(f.TotalPower, 1) || *stated > maxPower:
		return fmt.Errorf("the total power is %d, but the reports hold %d: give from that up to %d, or leave it out", *stated, f.TotalPower, maxPower)
	}
	f.TotalPower = *stated
	return nil
}

func (a arrival) errorf(format string, args ...any) error {
	if a.line == 0 {
		return fmt.Errorf(format, args...)
	}
	return textfile.Row{Line: a.line}.Errorf(format, args...)
}
