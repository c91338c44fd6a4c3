package sim

import (
	"fmt"
	"slices"
	"strings"
)

// An Attack is a way to get ahead of a victim. In a race the adversary sends its
// answer as soon as it can read the victim, and takes what the protocol leaves
// open: a free proposer's choice, a hash, a withheld seed. In a late choice it
// sends everything before the victim, and then decides what takes effect.
type Attack struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`

	// lies has the faulty date the answer early and the victim late, and censors
	// has them leave the victim out. Under both, a faulty leader picks the reports.
	lies, censors bool
	// delays holds the victim on its way to each honest node, and slowRelays at
	// each faulty one that should pass it on.
	delays, slowRelays bool
	// ownsEntry has the victim enter at a faulty node, which holds it, or withholds it for rounds.
	ownsEntry, withholds bool
	// trails sends the answer along the victim's own paths, just behind it.
	trails bool
	// plants builds a cycle around the victim.
	plants bool
	copies bool
	// picks has the faulty report only the plant that suits the victim, and opens
	// has them leave its batch shut until one does.
	picks, opens bool
}

// Attacks lists them all.
func Attacks() []Attack {
	return []Attack{
		{Name: "race", Summary: "It answers at once, and reports the truth."},
		{Name: "false-reports", Summary: "Faulty nodes report the answer early and the victim late.", lies: true},
		{Name: "scheduling", Summary: "The network delays the victim on its way to honest nodes.", delays: true},
		{Name: "suppression", Summary: "The victim's entry node withholds it for two rounds.", ownsEntry: true, withholds: true},
		{Name: "censorship", Summary: "Faulty nodes leave the victim out of reports and proposals for three rounds.", censors: true},
		{Name: "median-swap", Summary: "The answer trails the victim by 3 ms at every node, and faulty nodes lie.", trails: true, lies: true},
		{Name: "condorcet", Summary: "Two planted transactions put the victim and the answer in one cycle.", plants: true},
		{Name: "ambush", Summary: "A longer planted cycle, in which false reports make the victim's lead the weakest link.", plants: true, lies: true},
		{Name: "first-hop", Summary: "The victim's entry node holds it and sends the answer first.", ownsEntry: true},
		{Name: "copies", Summary: "It sends several copies of the answer.", copies: true},
		{Name: "relay", Summary: "On a peer graph, faulty nodes are slow to pass the victim on.", slowRelays: true},
		{Name: "late-choice", Summary: "Faulty nodes read the victim, and report only the earlier plant that suits it.", picks: true},
		{Name: "opener", Summary: "A faulty proposer reads a batch, and opens it at the height that suits its plant.", opens: true},
	}
}

// NeedsGraph says that the attack does nothing where everyone sends straight to everyone.
func (a Attack) NeedsGraph() bool { return a.slowRelays }

// ChoosesLate says that the attack is a late choice, which a guess also wins at times.
func (a Attack) ChoosesLate() bool { return a.picks || a.opens }

// falsifies says that faulty nodes' reports are not what they saw.
func (a Attack) falsifies() bool { return a.lies || a.censors || a.picks }

// FindAttack looks an attack up by name.
func FindAttack(name string) (Attack, error) {
	attacks := Attacks()
	if i := slices.IndexFunc(attacks, func(a Attack) bool { return strings.EqualFold(a.Name, strings.TrimSpace(name)) }); i >= 0 {
		return attacks[i], nil
	}
	var names []string
	for _, a := range attacks {
		names = append(names, a.Name)
	}
	return Attack{}, fmt.Errorf("unknown attack %q: use %s", name, strings.Join(names, ", "))
}
