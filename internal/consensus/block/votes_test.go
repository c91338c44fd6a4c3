package block_test

import (
	"cmp"
	"strings"

	"github.com/cometbft/cometbft/crypto"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const defaultCutoffMs = 1000

type validator struct {
	name   string
	power  int64
	key    crypto.PrivKey
	holder *keyholder.Holder

	// These are from its vote on the last block.
	keyMessage []byte
	shares     []types.BatchShares
}

func (v *validator) address() []byte { return v.key.PubKey().Address() }

// precommit makes the parts of a vote that depend on the state before the block.
func (v *validator) precommit(ctx sdk.Context, plan *block.Plan) {
	v.keyMessage, v.shares = nil, nil
	if plan.Params.Keyed() {
		v.keyMessage = v.holder.Message(ctx, plan.Limits.KeyMessageBytes)
	}
	for i, batch := range plan.After.Shut {
		if own := v.holder.Shares(ctx, state.Lock(batch)); own != nil {
			v.shares = append(v.shares, types.BatchShares{Batch: plan.After.Head + uint64(i), Shares: own})
		}
	}
}

// report is what a scenario has a validator say. The zero value has seen nothing.
type report struct {
	voteext.Report
	bodies [][]byte

	absent     bool // did not vote
	silent     bool // voted, with an empty extension
	garbage    bool
	otherBlock bool
	noShares   bool
}

func (c *chain) setReport(name string, a *args) {
	r := report{
		absent: a.flag("absent", false), silent: a.flag("silent", false), garbage: a.flag("garbage", false),
		otherBlock: a.flag("other-block", false), noShares: a.flag("no-shares", false),
	}
	r.CutoffMs = a.number("cutoff", 0)
	for _, tx := range a.values("attaches") {
		r.bodies = append(r.bodies, c.tx(tx).body)
	}
	var lastMs int64
	for _, word := range a.rest() {
		tx, at, _ := strings.Cut(word, "@")
		ms := parseNumber(c.t, cmp.Or(at, "0"))
		require.GreaterOrEqual(c.t, ms, lastMs, "%s: a report is in order of arrival", word)
		r.Arrivals, lastMs = append(r.Arrivals, voteext.Arrival{Tx: c.tx(tx).hash, TimeMs: ms}), ms
	}
	c.reports[c.validator(name).name] = r
}

func (c *chain) extension(v *validator, terms types.Terms) []byte {
	r := c.reports[v.name]
	if r.garbage {
		return []byte("garbage")
	}
	ext := &types.Extension{Version: types.ExtensionVersion, BlockHash: terms.BlockHash, Bodies: r.bodies, KeyMessage: v.keyMessage}
	if r.otherBlock {
		ext.BlockHash = blockHash(-1)
	}
	if !r.noShares {
		ext.Shares = v.shares
	}
	if terms.Height > 0 && ordering.Rule(terms.ArrivalRule) != ordering.None {
		r.CutoffMs = cmp.Or(r.CutoffMs, defaultCutoffMs)
		ext.Report, _ = voteext.NewCodec(terms).Encode(r.Report)
	}
	encoded, err := voteext.Encode(ext)
	require.NoError(c.t, err)
	return encoded
}

// sign makes evidence of the vote at a position in the last commit.
func (c *chain) sign(position int, extension []byte) types.SignedExtension {
	v := c.validators[position]
	signature, err := v.key.Sign(cmttypes.VoteExtensionSignBytes(chainID, &cmtproto.Vote{Extension: extension, Height: c.height - 1}))
	require.NoError(c.t, err)
	key, err := c.validators.GetPubKeyByConsAddr(c.ctx, v.address())
	require.NoError(c.t, err)
	encodedKey, err := key.Marshal()
	require.NoError(c.t, err)
	return types.SignedExtension{Position: uint32(position), PublicKey: encodedKey, Extension: extension, Signature: signature}
}
