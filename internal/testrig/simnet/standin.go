package simnet

// NewWithStandIns makes a network too large to run an app for each validator.
// Only the first so many nodes have one, and the script votes for the rest.
func NewWithStandIns(t T, apps int, config Config) *Network {
	t.Helper()
	net := assemble(t, config, apps)
	p := net.Propose(Options{Proposer: net.Nodes[0]})
	var votes []*Vote
	for _, n := range net.Nodes {
		votes = append(votes, n.Vote(p, p.Hash(), nil))
	}
	net.Decide(p, votes)
	return net
}

// Vote precommits the proposal of the given hash with any extension, and needs no app.
func (n *Node) Vote(p *Proposal, hash, extension []byte) *Vote {
	return n.precommit(p, hash).sign(extension)
}
