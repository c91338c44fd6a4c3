package race

import (
	"math"
	"slices"

	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// Market sums up a run's trades. Amounts add the two coins, which start at one price.
type Market struct {
	Denoms [sides]string `json:"denoms"`
	// Reserve is what each pool starts with of each coin, and Trade what each victim sells.
	Reserve         int64 `json:"reserve"`
	Trade           int64 `json:"trade"`
	SlippagePercent int64 `json:"slippage_percent"`
	// CostAlone is what the same trade costs unattacked, in gas, pool fee and price impact.
	CostAlone int64 `json:"cost_alone"`

	// TraderLoss is what a victim gets less than that.
	TraderLoss        Mean    `json:"trader_loss"`
	TraderLossPercent float64 `json:"trader_loss_percent"`
	// FailedTrades hit their limit, and count as no loss.
	FailedTrades int `json:"failed_trades"`
	// AttackerGain is after gas and pool fees.
	AttackerGain Mean `json:"attacker_gain"`
	// GainOverGuess is the difference from the guessing attacker's gain, race by race.
	GainOverGuess *Mean `json:"gain_over_guess,omitempty"`
}

// Trade is one race in a market.
type Trade struct {
	Sold         string `json:"sold"`
	Failed       bool   `json:"failed"`
	TraderLoss   int64  `json:"trader_loss"`
	AttackerGain int64  `json:"attacker_gain"`
}

// Mean is an amount for each race, with the standard error of that mean.
type Mean struct {
	Mean   float64 `json:"mean"`
	StdErr float64 `json:"std_err"`
}

func meanOf(n int, value func(i int) int64) (m Mean) {
	var sum, squares float64
	for i := range n {
		sum += float64(value(i))
	}
	m.Mean = sum / float64(n)
	for i := range n {
		squares += math.Pow(float64(value(i))-m.Mean, 2)
	}
	m.StdErr = math.Sqrt(squares / float64(max(n-1, 1)*n))
	return m
}

func (r *Result) sumUp(m Market) {
	m.TraderLoss = meanOf(r.Races, func(i int) int64 { return r.Details[i].Trade.TraderLoss })
	m.AttackerGain = meanOf(r.Races, func(i int) int64 { return r.Details[i].Trade.AttackerGain })
	m.TraderLossPercent = 100 * m.TraderLoss.Mean / float64(m.Trade)
	for _, race := range r.Details {
		if race.Trade.Failed {
			m.FailedTrades++
		}
	}
	r.Market = &m
}

// compare pairs each market's races with those of the guess that had the same deal.
func compare(results []Result) {
	for _, r := range results {
		i := slices.IndexFunc(results, func(g Result) bool { return g.Attack == contest.Guess && g.Market != nil && g.seed == r.seed })
		if i < 0 || r.Market == nil || r.Attack == contest.Guess {
			continue
		}
		guess := results[i]
		r.Market.GainOverGuess = new(meanOf(min(r.Races, guess.Races), func(i int) int64 {
			return r.Details[i].Trade.AttackerGain - guess.Details[i].Trade.AttackerGain
		}))
	}
}
