package audit

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"time"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmtstate "github.com/cometbft/cometbft/state"
	cmttypes "github.com/cometbft/cometbft/types"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// firstProvable is the first height whose state before it has proofs: the SDK
	// gives none for height 1.
	firstProvable = 3
	// parallelReads is how many keys of one block are fetched at once.
	parallelReads = 16
)

// checker checks single blocks, with the validators' own code over proved state.
type checker struct {
	node      *proven.Node
	chain     block.Chain
	consensus consensuskeeper.Keeper
}

func newChecker(n *proven.Node, cdc codec.Codec, decoder sdk.TxDecoder) (*checker, error) {
	addresses := cdc.InterfaceRegistry().SigningContext().AddressCodec()
	accounts := authkeeper.NewAccountKeeper(cdc, proven.Store(authtypes.StoreKey), authtypes.ProtoBaseAccount, nil, addresses, "", "")
	// Checking a block takes the powers from its last commit, and needs no x/staking.
	store, err := state.New(cdc, proven.Store(types.StoreKey), accounts, nil)
	return &checker{
		node:      n,
		chain:     block.Chain{Store: store, Reader: txinfo.NewReader(decoder)},
		consensus: consensuskeeper.NewKeeper(cdc, proven.Store(consensustypes.StoreKey), "", nil),
	}, err
}

// probe says whether the node has the state that a block's check needs.
func (c *checker) probe(ctx context.Context, height int64) error {
	_, _, err := c.node.Proof(ctx, types.StoreKey, []byte{0}, height-1)
	return err
}

// check checks the block of a verified header.
func (c *checker) check(ctx context.Context, header *cmttypes.Header) (outcome, error) {
	b, err := c.node.Block(ctx, header)
	if err != nil {
		return outcome{}, err
	}
	entries := b.Txs.ToSliceOfBytes()
	if header.Height < firstProvable || header.LastBlockID.IsZero() {
		return unprovable(header, entries), nil
	}
	h, err := c.blockHeader(ctx, b)
	if err != nil {
		return outcome{}, err
	}
	before := proven.NewSnapshot(c.node, header)
	sdkCtx := sdk.NewContext(nil, cmtproto.Header{ChainID: header.ChainID, Height: header.Height, Time: header.Time}, false, log.NewNopLogger()).
		WithContext(before.Into(ctx))
	o := outcome{header: header}
	err = proven.Guarded(func() error { return c.replay(sdkCtx, h, entries, &o) })
	if before.Failure() != nil {
		return outcome{}, before.Failure()
	}
	if _, rejected := errors.AsType[*block.Rejection](err); rejected {
		return outcome{}, fail(Wrong, err)
	}
	return o, err
}

// blockHeader gives the last commit the powers of the validators that signed it.
func (c *checker) blockHeader(ctx context.Context, b *cmttypes.Block) (block.Header, error) {
	previous, err := c.node.Header(ctx, b.Height-1)
	if err != nil {
		return block.Header{}, err
	}
	if !bytes.Equal(previous.Hash(), b.LastBlockID.Hash) {
		return block.Header{}, forged("the header before it is not the one that it names")
	}
	set, err := c.node.Validators(ctx, previous)
	if err != nil {
		return block.Header{}, err
	}
	// A commit's hash leaves out its round, which the reports' signatures cover.
	// A false round would make honest reports look forged.
	if err := set.VerifyCommitLight(b.ChainID, b.LastBlockID, previous.Height, b.LastCommit); err != nil {
		return block.Header{}, forged("its last commit: %w", err)
	}
	return block.Header{Height: b.Height, Time: b.Time, Proposer: b.ProposerAddress, LastCommit: cmtstate.BuildLastCommitInfo(b, set, 0)}, nil
}

func (c *checker) replay(ctx sdk.Context, h block.Header, entries [][]byte, o *outcome) error {
	consensus, err := c.consensus.ParamsStore.Get(ctx)
	if err != nil {
		return err
	}
	env, err := c.chain.Env(ctx.WithConsensusParams(consensus), h)
	if err != nil {
		return err
	}
	if o.params = env.Params; !env.Enveloped {
		o.ran = countTransactions(entries)
		return nil
	}
	if err := c.checkSelector(ctx); err != nil {
		return err
	}
	c.prefetch(ctx, entries)
	plan, err := env.Check(entries)
	if err != nil {
		return err
	}
	o.describe(plan)
	return env.Authenticate(plan.Envelope.Evidence)
}

// checkSelector keeps a binary that lacks the application's from calling a good block wrong.
func (c *checker) checkSelector(ctx sdk.Context) error {
	policy, err := c.chain.Store.Policy(ctx)
	if c.chain.Reader.Selector == nil && slices.ContainsFunc(policy.Classes, func(class types.MessageClass) bool { return class.Selector != "" }) {
		return unavailable("the chain's classes have selectors, and this binary has none; build the command with verify.CommandWith")
	}
	return err
}

// prefetch reads at once the accounts and nonces that Check would read in turn.
func (c *checker) prefetch(ctx sdk.Context, entries [][]byte) {
	if len(entries) == 0 {
		return
	}
	envelope, err := types.DecodeEnvelope(entries[0])
	if err != nil {
		return
	}
	var reads errgroup.Group
	reads.SetLimit(parallelReads)
	asked, accounts := map[txinfo.Slot]bool{}, c.chain.Store.Accounts
	for _, body := range slices.Concat(entries[1:], envelope.Queued, envelope.Passed) {
		tx := c.chain.Reader.Read(body)
		if tx.Light != nil {
			reads.Go(func() error {
				return proven.Guarded(func() error { _, err := c.chain.Store.Deposits.Used(ctx, tx); return err })
			})
			continue
		}
		for _, slot := range tx.Slots {
			if !slot.Unordered {
				slot.Number = 0
			}
			if asked[slot] {
				continue
			}
			asked[slot] = true
			reads.Go(func() error {
				return proven.Guarded(func() (err error) {
					if slot.Unordered {
						_, err = accounts.ContainsUnorderedNonce(ctx, []byte(slot.Signer), time.Unix(0, int64(slot.Number)))
					} else {
						accounts.GetAccount(ctx, sdk.AccAddress(slot.Signer))
					}
					return err
				})
			})
		}
	}
	_ = reads.Wait() // the snapshot keeps a failure
}
