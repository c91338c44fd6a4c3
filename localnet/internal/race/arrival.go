package race

import (
	"cmp"
	"math"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Arrival says how a race reached the honest validators, by their own reports.
type Arrival string

const (
	// Covered is G2's premise: every honest validator stamped the victim before
	// any of them stamped the answer.
	Covered Arrival = "covered"
	// Overtaken means that an honest validator stamped the answer while another,
	// or itself, had yet to stamp the victim.
	Overtaken Arrival = "overtaken"
	// Tied is the same within one millisecond, the unit of a stamp.
	Tied Arrival = "tied"
	// Unknown means that the blocks lack a report which could have decided it.
	Unknown Arrival = "unknown"
)

// Arrivals lists them in the order for display.
var Arrivals = []Arrival{Covered, Overtaken, Tied, Unknown}

// Stamps are one honest node's times, in milliseconds since 1970. Zero means
// that no block holds a report of it.
type Stamps struct {
	Node     string `json:"node"`
	VictimMs int64  `json:"victim_ms,omitempty"`
	AnswerMs int64  `json:"answer_ms,omitempty"`
	// CutoffMs is the latest time at which the node said that it had seen no more,
	// while both were still pending. What it never reported came after that.
	CutoffMs int64 `json:"cutoff_ms,omitempty"`
}

// classify compares the last honest stamp of the victim with the first of the
// answer. Where a stamp is missing, a cutoff bounds it from below.
func classify(honest []Stamps) Arrival {
	var lastVictim, victimAtLeast int64
	firstAnswer, answerAtLeast := int64(math.MaxInt64), int64(math.MaxInt64)
	for _, s := range honest {
		if s.VictimMs == 0 {
			lastVictim, victimAtLeast = math.MaxInt64, max(victimAtLeast, s.CutoffMs+1)
		} else {
			lastVictim, victimAtLeast = max(lastVictim, s.VictimMs), max(victimAtLeast, s.VictimMs)
		}
		if s.AnswerMs == 0 {
			answerAtLeast = min(answerAtLeast, s.CutoffMs+1)
		} else {
			firstAnswer, answerAtLeast = min(firstAnswer, s.AnswerMs), min(answerAtLeast, s.AnswerMs)
		}
	}
	switch {
	case lastVictim < answerAtLeast:
		return Covered
	case firstAnswer < victimAtLeast:
		return Overtaken
	case firstAnswer == victimAtLeast:
		return Tied
	}
	return Unknown
}

// stamps reads one validator's reports. They leave out what a block has taken,
// so a cutoff counts only up to the height that took the first of the two.
func stamps(reports []rpc.Report, victim, answer rpc.Hash, taken int64) (s Stamps) {
	for _, report := range reports {
		s.VictimMs, s.AnswerMs = cmp.Or(report.Stamps[victim], s.VictimMs), cmp.Or(s.AnswerMs, report.Stamps[answer])
		if report.Height <= taken {
			s.CutoffMs = max(s.CutoffMs, report.CutoffMs)
		}
	}
	return s
}
