// Package block says what a block must be. One function, Derive, leads from
// committed state and a proposer's few choices to the block's entries. A
// proposer runs it on what it has, and Check on what a block holds, so the two
// cannot disagree.
//
// It is deterministic, reads state only key by key, and writes only in Apply
// and Finish.
package block

import (
	"time"

	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/classes"
	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Chain is what stays the same from block to block.
type Chain struct {
	Store  *state.Store
	Reader *txinfo.Reader
	// AppExtends is set if the application has vote extensions of its own. They
	// travel in the envelope, so there is one even with everything off.
	AppExtends bool
}

// Header is what CometBFT says of a block, apart from its entries.
type Header struct {
	Height     int64
	Time       time.Time
	Proposer   []byte
	LastCommit abci.CommitInfo
}

// Env is all that a block is checked against: its header, and the state before it.
type Env struct {
	Header
	Rules state.Rules
	// Params are those in force. They are off while ordering cannot work.
	Params types.Params
	// Suspended says why the parameters in state are not in force.
	Suspended error
	// Enveloped is false on a stock chain, where any block will do.
	Enveloped bool
	Limits    state.Limits
	// Terms are those of the reports on the previous block.
	Terms types.Terms
	Queue state.Queue
	// Pool holds the reports that are kept from earlier blocks.
	Pool types.ReportPool
	// Stalled is set while proposers with over a third of the power say that reports make nothing due.
	Stalled bool
	// Compact is set if reports may be compact, and evidence packed.
	Compact bool

	chain  Chain
	ctx    sdk.Context
	module string
	filter *state.TxFilter
	keyID  uint64
	stall  types.Stall
	// locking is set if batches wait for shares: shuffle or blind is on, and a key exists.
	locking bool
	// opened spares a proposer that checks its own block a second decryption.
	opened map[unlocking]keys.Opened
}

// Env reads the state before a block. The context must also carry the chain
// id and that state's consensus parameters.
func (c Chain) Env(ctx sdk.Context, h Header) (*Env, error) {
	s := &Env{Header: h, chain: c, ctx: ctx, opened: map[unlocking]keys.Opened{}}
	var err error
	if s.Params, err = c.Store.Params(ctx); err != nil {
		return nil, err
	}
	if s.Queue, err = c.Store.Queue(ctx); err != nil {
		return nil, err
	}
	consensus, validators := ctx.ConsensusParams(), len(h.LastCommit.Votes)
	s.Limits = state.NewLimits(s.Params, consensus, validators)
	// Without reports nothing is ever due, not even the vote that would mend
	// that. So the chain runs as a stock one meanwhile.
	if !s.Params.Off() {
		s.Suspended = s.Limits.TooSmall
	}
	late := consensus.Abci != nil && h.Height < consensus.Abci.VoteExtensionsEnableHeight-1
	if late && !s.Params.Off() {
		s.Suspended = errExtensionsLate
	}
	if s.Suspended != nil {
		s.Params = state.TurnedOff(s.Params)
	}
	if s.Enveloped = !s.Params.Off() || !s.Queue.Empty() || c.AppExtends; !s.Enveloped {
		return s, nil
	}
	return s, s.readOrdering()
}

func (s *Env) readOrdering() (err error) {
	store := s.chain.Store
	if s.Terms, err = store.Terms(s.ctx); err != nil {
		return err
	}
	if s.Rules, err = store.Rules(s.ctx); err != nil {
		return err
	}
	if s.Rules.CompactReports {
		policy, err := store.Policy(s.ctx)
		if s.Compact = !policy.PlainReports; err != nil {
			return err
		}
	}
	if s.Terms.Height != s.Height-1 {
		s.Terms = types.Terms{}
	} else if err := s.readCarriedOver(); err != nil {
		return err
	}
	if s.module, err = store.Accounts.AddressCodec().BytesToString(state.ModuleAddress()); err != nil {
		return err
	}
	if s.Params.Keyed() {
		if s.keyID, s.locking, err = store.Keys.Live(s.ctx); err != nil {
			return err
		}
	}
	s.filter, err = store.TxFilter(s.ctx, s.Height, s.Time, s.Limits, s.Params.Blind)
	return err
}

// readCarriedOver reads what counts only if the previous block had an envelope too.
func (s *Env) readCarriedOver() (err error) {
	if s.Rules.PoolReports {
		if s.Pool, err = s.chain.Store.Pool(s.ctx); err != nil {
			return err
		}
	}
	if s.Rules.Classes && s.Params.Rule() != ordering.None {
		s.stall, err = s.chain.Store.Stall(s.ctx)
		s.Stalled = state.IncludeHonest(s.stall.ClaimedBy, s.LastCommit.Votes)
	}
	return err
}

// Class is a transaction's treatment under the policy.
func (s *Env) Class(tx txinfo.Tx) classes.Class { return s.filter.Classes.Of(tx.Info) }

// TotalPower is that of the validators of the previous block.
func (s *Env) TotalPower() (total int64) {
	for _, vote := range s.LastCommit.Votes {
		total += vote.Validator.Power
	}
	return total
}

// Read describes a transaction.
func (s *Env) Read(body []byte) txinfo.Tx { return s.chain.Reader.Read(body) }
