package types

// DefaultGenesis has the default parameters, an empty queue and no key.
func DefaultGenesis() *GenesisState {
	return &GenesisState{Version: GenesisVersion, Params: DefaultParams()}
}

// Validate checks the version, the parameters and the queue.
func (g GenesisState) Validate() error {
	if g.Version != GenesisVersion {
		return ErrInvalidGenesis.Wrapf("fairorder's version is %d, and this release reads %d", g.Version, GenesisVersion)
	}
	if err := g.Params.Validate(); err != nil {
		return err
	}
	if g.Policy != nil {
		if err := g.Policy.Validate(); err != nil {
			return err
		}
	}
	if g.Queue.Next < g.Queue.Head || g.Queue.Next-g.Queue.Head != uint64(len(g.Batches)) {
		return ErrInvalidGenesis.Wrapf("the queue runs from %d to %d, but there are %d batches", g.Queue.Head, g.Queue.Next, len(g.Batches))
	}
	last := uint64(0)
	for _, deposit := range g.Deposits {
		if deposit.Id <= last || deposit.Id > g.LastDepositId {
			return ErrInvalidGenesis.Wrapf("deposit %d is out of order, or beyond last_deposit_id", deposit.Id)
		}
		if err := deposit.validate(); err != nil {
			return ErrInvalidGenesis.Wrapf("deposit %d: %v", deposit.Id, err)
		}
		last = deposit.Id
	}
	for i, batch := range g.Batches {
		if err := batch.Fees.Validate(); err != nil {
			return ErrInvalidGenesis.Wrapf("the fees of batch %d: %v", i, err)
		}
		for j, entry := range batch.Entries {
			if (len(entry.Body) == 0) == (len(entry.Ciphertext) == 0) {
				return ErrInvalidGenesis.Wrapf("entry %d of batch %d must have either a body or a ciphertext", j, i)
			}
		}
	}
	return nil
}
