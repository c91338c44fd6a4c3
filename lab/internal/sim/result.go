package sim

import (
	"slices"
	"time"
)

// gapsMs are the upper ends of the ranges that inversions are counted in.
var gapsMs = []int64{10, 25, 50, 100, 200, 500, 1000}

// A Result is what one protocol did under one attack.
type Result struct {
	Protocol string `json:"protocol"`
	Attack   string `json:"attack"`
	// Success is the races in which an answer ran ahead of its victim, or without it.
	// Under a late choice it is those in which the plant that suits the victim did.
	Success Share `json:"success"`
	// Guess, under a late choice, is the same races won by naming a kind unseen.
	Guess *Share `json:"guess,omitempty"`
	// OwnTurnSuccess, for the opener, counts only races in which it was due to open the batch.
	OwnTurnSuccess *Share `json:"own_turn_success,omitempty"`
	// SameBlockSuccess counts only races whose victim and answer ran in one block.
	SameBlockSuccess Share       `json:"same_block_success"`
	Inversions       []Inversion `json:"inversions"`
	Violations       Violations  `json:"violations"`
	// The delays run from sending to running, without the time that consensus takes.
	MeanDelayMs  float64 `json:"mean_delay_ms"`
	P99DelayMs   float64 `json:"p99_delay_ms"`
	MeanGroup    float64 `json:"mean_group"`
	LargestGroup int     `json:"largest_group"`
	Rounds       int     `json:"rounds"`
	// StalledRounds output nothing, though every honest node had had some
	// transaction for a whole round.
	StalledRounds int `json:"stalled_rounds"`
	// Stuck transactions had not run when the run gave up.
	Stuck    int `json:"stuck"`
	Rejected int `json:"rejected"`
	// CapturedRounds had more faulty reporters than the protocol allows for.
	CapturedRounds      int   `json:"captured_rounds"`
	ReportBytesPerRound int64 `json:"report_bytes_per_round"`
}

// An Inversion is how often the later sent of two background transactions ran first.
type Inversion struct {
	FromMs   int64 `json:"gap_from_ms"`
	ToMs     int64 `json:"gap_to_ms"`
	Inverted Share `json:"inverted"`
}

func (r *run) measure() Result {
	rounds := r.round
	if r.stalledInRow == patience {
		rounds--
	}
	result := Result{
		Protocol: r.spec.Name, Attack: r.attack.Name, Inversions: r.inversions(), Violations: r.violations(),
		MeanGroup: rounded(float64(len(r.order))/float64(max(r.groups, 1)), 2), LargestGroup: r.largestGroup,
		Rounds: rounds, StalledRounds: r.stalled, Stuck: len(r.pending), Rejected: len(r.records) - len(r.order) - len(r.pending),
		CapturedRounds: r.captured, ReportBytesPerRound: r.reportBytes / int64(rounds),
	}
	result.MeanDelayMs, result.P99DelayMs = r.delays()
	r.countWins(&result)
	return result
}

func (r *run) countWins(result *Result) {
	var guess, ownTurn Share
	for _, c := range r.races {
		won := slices.ContainsFunc(c.answers, func(answer *record) bool { return answer.runsBefore(c.victim) })
		if r.attack.ChoosesLate() {
			won = c.choseWell()
		}
		// A race that a stall left open says nothing either way.
		if won || c.victim.position > 0 || c.victim.rejected {
			result.Success.add(won)
			guess.add(c.guess == c.kind)
		}
		if c.sharesBlock() {
			result.SameBlockSuccess.add(won)
		}
		if c.ownTurn {
			ownTurn.add(won)
		}
	}
	if r.attack.ChoosesLate() {
		result.Guess = &guess
	}
	if r.attack.opens {
		result.OwnTurnSuccess = &ownTurn
	}
}

func (rec *record) runsBefore(other *record) bool {
	return rec.position > 0 && (other.position == 0 || rec.position < other.position)
}

func (c *race) sharesBlock() bool {
	return len(c.answers) > 0 && c.victim.round > 0 && c.answers[0].round == c.victim.round
}

// traffic lists the background transactions that ran, in the order of sending.
func (r *run) traffic() []*record {
	return slices.DeleteFunc(slices.Clone(r.records), func(rec *record) bool { return rec.role != background || rec.position == 0 })
}

func (r *run) inversions() []Inversion {
	inversions := make([]Inversion, len(gapsMs))
	for i, toMs := range gapsMs {
		if inversions[i].ToMs = toMs; i > 0 {
			inversions[i].FromMs = gapsMs[i-1]
		}
	}
	traffic := r.traffic()
	for i, earlier := range traffic {
		at := 0
		for _, later := range traffic[i+1:] {
			for at < len(gapsMs) && (later.sent-earlier.sent).Milliseconds() >= gapsMs[at] {
				at++
			}
			if at == len(gapsMs) {
				break
			}
			inversions[at].Inverted.add(later.position < earlier.position)
		}
	}
	return inversions
}

func (r *run) delays() (meanMs, p99Ms float64) {
	var delays []float64
	for _, rec := range r.traffic() {
		delays = append(delays, float64(rec.ran-rec.sent)/float64(time.Millisecond))
		meanMs += delays[len(delays)-1]
	}
	if len(delays) == 0 {
		return 0, 0
	}
	slices.Sort(delays)
	return rounded(meanMs/float64(len(delays)), 0), rounded(delays[len(delays)*99/100], 0)
}
