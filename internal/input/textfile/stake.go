package textfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// MaxNetworkBytes is the limit on a stake file or a latency matrix.
	MaxNetworkBytes = 4 << 20
	// maxTotalPower keeps well inside CometBFT's limit of MaxInt64/8.
	maxTotalPower = 1e17
)

// Stake is a validator set, in the file's order.
type Stake struct {
	// Names are the file's, or node0, node1 and so on.
	Names []string
	// Powers are positive. Fractions and huge token amounts are scaled to whole
	// numbers in the same proportion.
	Powers []int64
}

// ReadStake reads a table with a "power" column and an optional "validator"
// column, or a bare list of numbers. Validators with no power are left out.
func ReadStake(path string, options Options) (Stake, error) {
	text, err := ReadText(path, MaxNetworkBytes, options)
	if err != nil {
		return Stake{}, err
	}
	stake, err := parseStake(text, options)
	if err != nil {
		return Stake{}, fmt.Errorf("%s: %w", path, err)
	}
	return stake, nil
}

func parseStake(text string, options Options) (Stake, error) {
	table, err := stakeTable(text, options)
	if err != nil {
		return Stake{}, err
	}
	rows := table.Rows
	if last := len(rows) - 1; last >= 0 && slices.ContainsFunc(rows[last].cells, isTotal) {
		rows = rows[:last]
	}
	amounts, err := table.stakeAmounts(rows)
	if err != nil {
		return Stake{}, err
	}
	places := fittingPlaces(amounts)
	var stake Stake
	for i, amount := range amounts {
		if amount.Float() < 0 {
			return Stake{}, rows[i].Errorf("power %q is negative: correct it", clip(rows[i].Cell(table.Columns[0])))
		}
		if amount.Float() == 0 {
			continue
		}
		name := rows[i].Cell(table.Columns[1])
		if name == "" {
			name = fmt.Sprint("node", len(stake.Names))
		}
		power, _ := amount.Scaled(places)
		stake.Names, stake.Powers = append(stake.Names, name), append(stake.Powers, max(power, 1))
	}
	if len(stake.Powers) == 0 {
		return Stake{}, errors.New("no validator has any power: add a row for each under the header")
	}
	return stake, nil
}

func stakeTable(text string, options Options) (Table, error) {
	table, err := ParseTable(text, options,
		Column{Names: []string{"power", "voting power", "stake", "tokens", "bonded", "weight"}},
		Column{Names: []string{"validator", "moniker", "name", "node", "address"}, Optional: true})
	if !errors.Is(err, errNoHeader) {
		return table, err
	}
	rows, splitErr := splitRows(text, '\t', -1)
	if splitErr != nil || len(rows) == 0 || slices.ContainsFunc(rows, func(row Row) bool {
		_, err := ParseDecimal(row.Cell(0))
		return err != nil || len(row.cells) > 1
	}) {
		return Table{}, err
	}
	return Table{Rows: rows, Columns: []int{0, -1}, separator: '\t', options: options}, nil
}

// stakeAmounts takes 1,234 as thousands unless another cell has a fraction.
func (t Table) stakeAmounts(rows []Row) ([]Decimal, error) {
	return t.numbers(cellsOf(rows, t.Columns[0]), "power", "%", true)
}

func isTotal(text string) bool {
	return key(text) == "total" || key(text) == "sum"
}

// fittingPlaces keeps as many digits as the total has room for.
func fittingPlaces(amounts []Decimal) int {
	places, total := 0, 0.0
	for _, amount := range amounts {
		places, total = max(places, amount.places), total+math.Abs(amount.Float())
	}
	for total*math.Pow10(places) > maxTotalPower {
		places--
	}
	return places
}
