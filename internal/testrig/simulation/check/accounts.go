package check

// checkFunds requires the module to hold exactly its deposits and the fees of queued batches.
func (c *Checker) checkFunds() {
	if surplus := c.net.DepositSurplus(); surplus != 0 {
		c.fail("the sum of deposits", "the module holds %d more than it owes", surplus)
	}
}

// checkDuties requires that nobody frames a validator that makes every report.
func (c *Checker) checkDuties() {
	for _, n := range c.nodes {
		switch missed := n.Duties(); {
		case missed.Reports > 0 && !c.faulty[n.Node]:
			c.fail("the count of duties", "%s is honest, and is said to have missed %d reports", n, missed.Reports)
		case missed.Blocks > 0:
			c.Reached["duties missed"]++
		}
	}
}
