package protocol

import "slices"

var themisSpec = Spec{
	Name: "themis-paper", Family: Voting, HasGamma: true, HasMaxFaulty: true, ReadsReports: true,
	New: func(p Params) Protocol { return newThemis(p) },
}

// themis is Themis as published. Unlike the chain's rule of that name, it keeps
// each proposal's graph until later lists have made it a tournament.
type themis struct {
	// threshold is T, which an edge needs, and solid is n−2f.
	threshold, solid int64
	proposals        []proposal
	proposed         map[int32]bool
}

type proposal struct {
	txs   []int32
	solid []bool
	edges [][]bool
}

func newThemis(p Params) *themis {
	return &themis{
		threshold: p.TotalPower - p.GammaPower() + p.MaxFaulty + 1,
		solid:     p.TotalPower - 2*p.MaxFaulty,
		proposed:  map[int32]bool{},
	}
}

func (t *themis) Decide(round Round) (Output, error) {
	return Output{Groups: t.step(newLists(round, everyTx))}, nil
}

func (t *themis) step(l lists) (groups [][]int32) {
	w := l.weights()
	edge := func(a, b int32) bool {
		return w[a][b] >= t.threshold && (w[a][b] > w[b][a] || w[a][b] == w[b][a] && a < b)
	}
	t.propose(l, edge)
	for _, p := range t.proposals {
		p.fill(l, edge)
	}
	for len(t.proposals) > 0 && t.proposals[0].isTournament() {
		groups = append(groups, t.proposals[0].unspool()...)
		for _, tx := range t.proposals[0].txs {
			delete(t.proposed, tx)
		}
		t.proposals = t.proposals[1:]
	}
	return groups
}

// propose takes the new solids and whatever has a path to one. A blank
// transaction is in too few lists to have an edge.
func (t *themis) propose(l lists, edge func(a, b int32) bool) {
	var chosen []int32
	choose := func(wanted func(a int32) bool) {
		for a, tx := range l.txs {
			if !t.proposed[tx] && wanted(int32(a)) {
				chosen, t.proposed[tx] = append(chosen, int32(a)), true
			}
		}
	}
	choose(func(a int32) bool { return l.count[a] >= t.solid })
	for next := 0; next < len(chosen); next++ {
		choose(func(a int32) bool { return edge(a, chosen[next]) })
	}
	slices.Sort(chosen)
	var p proposal
	for _, a := range chosen {
		p.txs, p.solid = append(p.txs, l.txs[a]), append(p.solid, l.count[a] >= t.solid)
		p.edges = append(p.edges, make([]bool, len(chosen)))
	}
	t.proposals = append(t.proposals, p)
}

// fill adds the missing edges that these lists support.
func (p proposal) fill(l lists, edge func(a, b int32) bool) {
	for i, from := range p.txs {
		for j, to := range p.txs {
			if p.edges[i][j] || p.edges[j][i] {
				continue
			}
			a, hasA := l.number[from]
			b, hasB := l.number[to]
			p.edges[i][j] = hasA && hasB && edge(a, b)
		}
	}
}

func (p proposal) isTournament() bool {
	for i := range p.txs {
		for j := range i {
			if !p.edges[i][j] && !p.edges[j][i] {
				return false
			}
		}
	}
	return true
}

// unspool outputs each component along a Hamiltonian cycle. The last ends on a
// solid, so that the cycle can go on into the next proposal.
func (p proposal) unspool() [][]int32 {
	edge := func(a, b int32) bool { return p.edges[a][b] }
	groups := components(len(p.txs), edge)
	for i, group := range groups {
		groups[i] = hamiltonianCycle(group, edge)
	}
	if len(groups) > 0 {
		last := groups[len(groups)-1]
		for turns := 0; turns < len(last) && !p.solid[last[len(last)-1]]; turns++ {
			copy(last, slices.Concat(last[len(last)-1:], last[:len(last)-1]))
		}
	}
	return lists{txs: p.txs}.named(groups)
}
