package sim

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

// A Graph lists each validator's peers. Transactions flood along its links,
// each of which has the latency between its two ends.
type Graph [][]int

func (g Graph) link(a, b int) {
	if a != b && !slices.Contains(g[a], b) {
		g[a], g[b] = append(g[a], b), append(g[b], a)
	}
}

// weave joins the members in a random ring, then adds links until they have
// about degree each.
func (g Graph) weave(members []int, degree int, random *rand.Rand) {
	random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	for i, a := range members {
		g.link(a, members[(i+1)%len(members)])
	}
	for _, a := range members {
		for _, i := range random.Perm(len(members)) {
			if len(g[a]) < degree && len(g[members[i]]) < degree {
				g.link(a, members[i])
			}
		}
	}
}

// Sparse gives every validator about degree random peers.
func (s Scenario) Sparse(degree int) Graph {
	g := make(Graph, len(s.Validators))
	g.weave(s.where(func(Validator) bool { return true }), degree, rand.New(rand.NewPCG(s.Seed, forGraph)))
	return g
}

// Cut splits the honest validators into two sparse halves that only faulty ones join.
func (s Scenario) Cut(degree int) (Graph, error) {
	honest, faulty := s.honest(), s.faulty()
	if len(faulty) == 0 || len(honest) < 2 {
		return nil, errors.New("a cut needs a faulty validator and two honest ones: raise --faulty")
	}
	g, random := make(Graph, len(s.Validators)), rand.New(rand.NewPCG(s.Seed, forGraph))
	for _, half := range [][]int{honest[:len(honest)/2], honest[len(honest)/2:]} {
		g.weave(half, degree, random)
		for _, a := range faulty {
			for _, i := range random.Perm(len(half))[:min(len(half), degree/2)] {
				g.link(a, half[i])
			}
		}
	}
	return g, nil
}

// ParseGraph reads a table of two-way links under the header from,to.
func (s Scenario) ParseGraph(text string) (Graph, error) {
	table, err := textfile.ParseTable(text, textfile.Options{},
		textfile.Column{Names: []string{"from", "source", "validator"}}, textfile.Column{Names: []string{"to", "target", "peer"}})
	if err != nil {
		return nil, err
	}
	g := make(Graph, len(s.Validators))
	for _, row := range table.Rows {
		var ends [2]int
		for i := range ends {
			if ends[i], err = s.Named(row.Cell(table.Columns[i])); err != nil {
				return nil, row.Errorf("%w", err)
			}
		}
		g.link(ends[0], ends[1])
	}
	return g, nil
}

// Named finds a validator.
func (s Scenario) Named(name string) (int, error) {
	v := slices.IndexFunc(s.Validators, func(v Validator) bool { return v.Name == name })
	if v < 0 {
		return 0, fmt.Errorf("no validator is called %.40q: use names such as %q, as in the stake file", name, s.Validators[0].Name)
	}
	return v, nil
}

func (g Graph) validate(validators []Validator) error {
	if g == nil {
		return nil
	}
	reached, seen := []int{0}, make([]bool, len(g))
	for seen[0] = true; len(reached) > 0; reached = reached[1:] {
		for _, peer := range g[reached[0]] {
			if !seen[peer] {
				reached, seen[peer] = append(reached, peer), true
			}
		}
	}
	if v := slices.Index(seen, false); v >= 0 {
		return fmt.Errorf("the peer graph has no path from %q to %q: add a link", validators[0].Name, validators[v].Name)
	}
	return nil
}

// MessagesPerTx counts the copies of one transaction that cross the network.
// In a flood each node passes it to every peer but the one that it came from.
func (s Scenario) MessagesPerTx() int {
	others := len(s.Validators) - 1
	if s.Peers == nil {
		return others
	}
	return len(slices.Concat(s.Peers...)) - others
}

func (s Scenario) honest() []int { return s.where(func(v Validator) bool { return !v.Faulty }) }

func (s Scenario) faulty() []int { return s.where(func(v Validator) bool { return v.Faulty }) }

func (s Scenario) where(wanted func(Validator) bool) (found []int) {
	for v, validator := range s.Validators {
		if wanted(validator) {
			found = append(found, v)
		}
	}
	return found
}
