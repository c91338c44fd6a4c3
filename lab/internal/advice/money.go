package advice

import "github.com/fairorder/fairchain/x/fairorder/ordering"

const (
	lateChoice = "No arrival rule alone keeps everyone from getting in front: a faulty validator can read a victim, and then choose among transactions that it planted earlier."
	openerTurn = "What remains is the opener's turn: a proposer can read a batch and leave it shut for a block, which changes what its own entries do if they depend on the height."
)

// ifMoney is the note for a deployment that did not say that money is at stake.
func ifMoney(p Params) string {
	const advised = "Wherever money is at stake, use median with blind: see --money. "
	if p.ArrivalRule == ordering.None {
		return advised + openerTurn
	}
	return lateChoice + " " + advised + openerTurn
}

// forMoney replaces the survey's advice with an arrival rule and blind.
func forMoney(n Needs, survey Advice) Advice {
	a := Advice{
		Recommendation: "Median timestamps with blind ordering",
		Params:         Params{ArrivalRule: ordering.Median, Shuffle: !n.ArrivalOrder, Blind: true},
		Reason:         lateChoice + " Under blind it cannot read the victim in time, and the arrival rule keeps a proposer from skipping the victim.",
		Notes: []string{
			openerTurn + " lab simulate --attacks late-choice,opener measures both.",
			"Blind protects only sealed transactions. To make wallets seal, give the message type sealed_only in the policy's classes.",
			"To let cancels and oracle updates go ahead of takers, give the takers' message type a delay_ms there. That does not stop late choice.",
			"Back-running remains, and an entry node can still delay a transaction.",
			"Without --money the advice would be: " + survey.Recommendation + ".",
		},
	}
	if !n.Clocks {
		a.Recommendation, a.Params.ArrivalRule = "Ranked pairs with blind ordering", ordering.RankedPairs
		a.Notes = append(a.Notes, "Prefer median with blind if the validators can synchronise their clocks: it has no cycles, and takes less processor time.")
	}
	if a.Params.Shuffle {
		a.Recommendation += " and a random permutation"
	}
	if n.Permissionless {
		a.Notes = append(a.Notes, "Anyone can check that the order follows from the reports, but nobody that a reported arrival is true.")
	}
	if n.Builders {
		a.Notes = append(a.Notes, "This chain does not support outside builders: its own proposers build every block.")
	}
	return a
}
