package protocol

import (
	"fmt"
	"slices"
	"strings"
)

// A Family is a way of ordering.
type Family string

// The families. Blind ordering is a restriction on any of them.
const (
	Free      Family = "free"
	Voting    Family = "voting"
	Timestamp Family = "timestamp"
	Random    Family = "random"
)

// A Spec describes a protocol and makes copies of it.
type Spec struct {
	Name   string
	Family Family
	// New takes parameters that Resolve has returned.
	New func(Params) Protocol
	// OnChain marks the chain's own settings.
	OnChain bool
	// Model marks a rule that we simplified, or could not confirm from a source.
	Model bool
	// Blind says that a transaction cannot be read until it runs.
	Blind bool
	// LagRounds is how long after its round a transaction runs.
	LagRounds int
	// Needs names what the rule reads besides a file of arrivals, if anything.
	Needs string
	// These say which Params it has.
	HasGamma, HasMaxFaulty bool
	// ReadsReports is false if only the proposer's pool matters.
	ReadsReports bool
	// ReadsPredictions says that each Tx must have its PredictedMs.
	ReadsPredictions bool

	needsEveryReport bool
}

var surveyed = []Spec{
	aequitasSpec, themisSpec, quickSpec, streamingSpec, rashnuSpec, wendySpec,
	pompeSpec, wendyTimedSpec, hashgraphSpec, chronosSpec, inferenceSpec,
	helixSpec, piCubedSpec, mevadeSpec, blindPermSpec,
}

var aliases = strings.NewReplacer("ē", "e", "π³", "pi3", "_", "-")

// All gives the chain's main settings, then every surveyed protocol.
func All() []Spec {
	var specs []Spec
	for _, name := range []string{"none", "median", "themis", "ranked-pairs", "none+shuffle", "median+shuffle", "median+blind"} {
		spec, _ := chainSpec(name)
		specs = append(specs, spec)
	}
	return append(specs, surveyed...)
}

// Find looks a protocol up by name. Any of the chain's rules may be followed by
// "+shuffle", "+blind" or both.
func Find(name string) (Spec, error) {
	plain := aliases.Replace(strings.ToLower(strings.TrimSpace(name)))
	if spec, ok := chainSpec(plain); ok {
		return spec, nil
	}
	if i := slices.IndexFunc(surveyed, func(s Spec) bool { return s.Name == plain }); i >= 0 {
		return surveyed[i], nil
	}
	return Spec{}, fmt.Errorf("unknown protocol %q: use %s", name, Names(All()))
}

// Names lists protocols for a message.
func Names(specs []Spec) string {
	names := make([]string, len(specs))
	for i, spec := range specs {
		names[i] = spec.Name
	}
	return strings.Join(names, ", ")
}

// pure is a rule that keeps nothing between rounds and cannot fail.
type pure struct {
	params Params
	rule   func(Params, Round) Output
}

func (p pure) Decide(round Round) (Output, error) { return p.rule(p.params, round), nil }

func stateless(rule func(Params, Round) Output) func(Params) Protocol {
	return func(p Params) Protocol { return pure{p, rule} }
}
