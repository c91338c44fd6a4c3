package arrivalfile

import (
	"errors"
	"slices"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

const (
	validatorColumn = iota
	txColumn
	timeColumn
	powerColumn
)

var columns = []textfile.Column{
	validatorColumn: {Names: []string{"validator", "node", "moniker"}},
	txColumn:        {Names: []string{"tx", "transaction", "tx hash", "hash"}},
	timeColumn:      {Names: []string{"time", "time ms", "timestamp", "timestamp ms", "time utc", "arrival", "arrival time"}},
	powerColumn:     {Names: []string{"power", "voting power", "stake", "weight"}, Optional: true},
}

// parseCSV reads one arrival a row. Every report is complete.
func parseCSV(text string, options textfile.Options) (draft, error) {
	table, err := textfile.ParseTable(text, options, columns...)
	if err != nil {
		return draft{}, err
	}
	if len(table.Rows) == 0 {
		return draft{}, errors.New("there are no arrivals: add a row for each under the header")
	}
	var d draft
	reports, validators, txs := map[string]*report{}, spellings{}, spellings{}
	for _, row := range table.Rows {
		validator, tx := row.Cell(table.Columns[validatorColumn]), row.Cell(table.Columns[txColumn])
		if validator == "" || tx == "" {
			return draft{}, row.Errorf("the validator or the tx is missing: fill it in or remove the row")
		}
		if other := validators.other(validator, row.Line); other != "" {
			return draft{}, row.Errorf("validator %q is spelled %s: use one spelling, or names that differ in their letters or digits", validator, other)
		}
		// Names such as a and A can be meant to differ.
		if other := txs.other(tx, row.Line); other != "" && d.notices == nil {
			d.notices = append(d.notices, row.Errorf("tx %q is spelled %s, and they count as two: if they are one, use one spelling throughout", tx, other).Error())
		}
		if reports[validator] == nil {
			reports[validator] = &report{validator: validator, power: 1}
			d.reports = append(d.reports, reports[validator])
		}
	}
	times, err := table.Times(table.Rows, table.Columns[timeColumn], "time")
	if err != nil {
		return draft{}, err
	}
	for i, row := range table.Rows {
		r := reports[row.Cell(table.Columns[validatorColumn])]
		r.arrivals = append(r.arrivals, arrival{row.Cell(table.Columns[txColumn]), &times[i], row.Line})
	}
	if !slices.ContainsFunc(times, func(time textfile.Decimal) bool { return !looksLikeDays(time) }) {
		d.notices = append(d.notices, "the times are read as milliseconds, but look like a spreadsheet's day numbers: if so, format the column as dates")
	}
	return d, setPowers(table, reports)
}

// looksLikeDays spots this century's dates as a spreadsheet stores them.
func looksLikeDays(time textfile.Decimal) bool {
	return time.Places() > 3 && time.Float() > 36_526 && time.Float() < 73_051
}

// setPowers lets a validator's power stand on any of its rows.
func setPowers(table textfile.Table, reports map[string]*report) error {
	column := table.Columns[powerColumn]
	rows := slices.DeleteFunc(slices.Clone(table.Rows), func(row textfile.Row) bool { return row.Cell(column) == "" })
	powers, err := table.Counts(rows, column, "power")
	if err != nil || len(rows) == 0 {
		return err
	}
	statedOn := map[*report]int{}
	for i, row := range rows {
		r := reports[row.Cell(table.Columns[validatorColumn])]
		if line, stated := statedOn[r]; stated && r.power != powers[i] {
			return row.Errorf("validator %q has power %d, but %d on line %d: make them agree", r.validator, powers[i], r.power, line)
		}
		r.power, statedOn[r] = powers[i], row.Line
	}
	return nil
}
