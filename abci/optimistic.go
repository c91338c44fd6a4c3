package abci

// discardOptimistic makes BaseApp run a block again if it is decided after all.
// Call it where BaseApp has just stopped an optimistic execution.
//
// BaseApp throws that execution's writes away for the next proposal, but keeps its
// result unless it accepts that proposal. It would give the result for a block of the
// same hash, with the app hash of a block that never ran. Any proposer can have its
// block rejected, so that would let one halt a node. The request that the PreBlocker
// was given is the one that BaseApp compares with, and without a hash it matches no block.
func (n *Node) discardOptimistic() {
	if n.running != nil {
		n.running.req.Hash = nil
		n.running = nil
		n.plans.Clear()
	}
}
