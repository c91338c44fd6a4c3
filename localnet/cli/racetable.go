package cli

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

var arrivalMeanings = map[race.Arrival]string{
	race.Covered:   "every honest validator had the victim before any had the answer (G2)",
	race.Overtaken: "the answer reached an honest validator before the victim had reached them all",
	race.Tied:      "the last stamp of the victim and the first of the answer share a millisecond",
	race.Unknown:   "the blocks lack the answer, or an honest report that would decide it",
}

// raceTable takes a run, and its guess if it has one.
func raceTable(row rowFunc, results []race.Result) {
	r := results[0]
	row("Ordering\t%s", orderingName(r))
	row("Attacker\t%s, which answered %d of %d victims", r.Attacker, r.Answered, r.Races)
	row("Attack\t%s", r.Attack)
	row("Victims\t%s", victimsRoute(r))
	row("Blocks\t%d to %d", r.FirstHeight, r.LastHeight)
	row("Attacker won\t%s", share(r.AttackerWins, r.Races))
	row("Victims won\t%s", share(r.VictimWins, r.Races))
	if len(results) > 1 {
		row("A guess won\t%s", share(results[1].AttackerWins, results[1].Races))
	} else if r.Sealed {
		row("A guess is right\t1 time in %d", r.Prizes)
	}
	if r.Market != nil {
		row("")
		marketTable(row, results)
	}
	if r.ByArrival != nil {
		row("")
		arrivalTable(row, r)
	}
}

func arrivalTable(row rowFunc, r race.Result) {
	row("ARRIVAL\tRACES\tATTACKER WON\tBY THE HONEST VALIDATORS' REPORTS")
	for _, arrival := range race.Arrivals {
		if tally := r.ByArrival[arrival]; tally.Races > 0 || arrival == race.Covered {
			row("%s\t%d\t%d\t%s", arrival, tally.Races, tally.AttackerWins, arrivalMeanings[arrival])
		}
	}
}

func orderingName(r race.Result) string {
	name := r.Rule
	if r.Shuffle {
		name += " + shuffle"
	}
	if r.Blind {
		name += " + blind"
	}
	return name
}

func victimsRoute(r race.Result) string {
	route := "sent to honest nodes"
	if r.FirstHop {
		route = "sent through the attacker"
	}
	if r.Sealed {
		return "sealed, " + route
	}
	return route
}

func share(part, whole int) string {
	return fmt.Sprintf("%d of %d (%.0f%%)", part, whole, 100*float64(part)/float64(whole))
}

var attackNames = map[contest.Attack]string{
	contest.Answer:        "sandwiching proposer",
	contest.Guess:         "guessing",
	contest.LateChoice:    "late choice",
	contest.Opener:        "opener, on its turn",
	contest.OpenerTimeout: "opener by timeout, on its turn",
}

func attackName(r race.Result) string {
	switch {
	case r.FirstHop && r.Attack == contest.Answer:
		return "sandwich as first hop"
	case r.FirstHop:
		return attackNames[r.Attack] + " as first hop"
	case r.Attack == contest.Answer && r.Attacker == "client":
		return "sandwiching client"
	}
	return attackNames[r.Attack]
}

// marketTerms says what every trade is.
func marketTerms(m *race.Market) string {
	return fmt.Sprintf("Each trader sells %s %s or %s to a pool with %s of each, and allows %d%% slippage.",
		grouped(float64(m.Trade)), m.Denoms[0], m.Denoms[1], grouped(float64(m.Reserve)), m.SlippagePercent)
}

func marketTable(row rowFunc, results []race.Result) {
	row("%s", marketTerms(results[0].Market))
	row("Coins for each trade, from balances on the chain, ± their standard error:\n")
	row("ORDERING\tATTACKER\tIN FRONT\tTRADER LOSES\tOF THE TRADE\tATTACKER GAINS, AFTER FEES\tOVER GUESSING")
	failed := 0
	for _, r := range results {
		m, over := r.Market, "-"
		if failed += m.FailedTrades; m.GainOverGuess != nil {
			over = spread(*m.GainOverGuess)
		}
		row("%s\t%s\t%d of %d\t%s\t%s\t%s\t%s", chainName(r), attackName(r), r.AttackerWins, r.Races,
			spread(m.TraderLoss), percent(m.TraderLossPercent), spread(m.AttackerGain), over)
	}
	if failed > 0 {
		row("\n%d trades failed at their limit, and count as no loss.", failed)
	}
}

func chainName(r race.Result) string {
	if name := orderingName(r); name != "none" {
		return name
	}
	return "stock"
}

func spread(m race.Mean) string { return grouped(m.Mean) + " ± " + grouped(m.StdErr) }

// percent never writes "-0.00%".
func percent(value float64) string {
	return fmt.Sprintf("%.2f%%", float64(int64(math.Round(100*value)))/100)
}

// grouped writes the nearest whole number, as in -1,234,567.
func grouped(value float64) string {
	text := strconv.FormatInt(int64(math.Round(value)), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
