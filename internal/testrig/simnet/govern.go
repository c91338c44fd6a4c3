package simnet

import (
	"slices"

	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Authority is the address of governance.
func Authority() string { return authtypes.NewModuleAddress(govtypes.ModuleName).String() }

// Params are those in committed state.
func (net *Network) Params() types.Params {
	n := net.Current()
	params, err := n.App.FairOrderKeeper.Params(n.Context())
	net.must(err, "parameters")
	return params
}

// Key is the live threshold key, or nil.
func (net *Network) Key() *types.Key {
	n := net.Current()
	res, err := n.Parts().Chain.Store.Keys.Query(n.Context())
	net.must(err, "the key")
	return res.Key
}

// AwaitKey runs honest blocks until a key is live.
func (net *Network) AwaitKey() {
	net.t.Helper()
	net.Until(60, "a key", func() bool { return net.Key() != nil })
}

// NewParams is the message that edits the module's present parameters.
func (net *Network) NewParams(edit func(*types.Params)) sdk.Msg {
	params := net.Params()
	edit(&params)
	return &types.MsgUpdateParams{Authority: Authority(), Params: params}
}

// NewPolicy is the message that sets a policy.
func NewPolicy(policy types.Policy) sdk.Msg {
	return &types.MsgUpdatePolicy{Authority: Authority(), Policy: policy}
}

// NewConsensus is the message that edits the present consensus parameters.
func (net *Network) NewConsensus(edit func(*cmttypes.ConsensusParams)) sdk.Msg {
	params := net.ConsensusParams()
	params.Validator.PubKeyTypes = slices.Clone(params.Validator.PubKeyTypes)
	edit(&params)
	params.Evidence.MaxBytes = min(params.Evidence.MaxBytes, max(params.Block.MaxBytes/8, 0))
	p := params.ToProto()
	return &consensustypes.MsgUpdateParams{Authority: Authority(), Block: p.Block, Evidence: p.Evidence, Validator: p.Validator, Abci: p.Abci}
}

// Motion signs the next governance proposal together with the vote that passes
// it. Its messages run at the end of the block after the one that runs it.
func (net *Network) Motion(msgs ...sdk.Msg) (tx []byte, id uint64) {
	n, voter := net.Current(), net.Validators()[0].Operator
	id, err := n.App.GovKeeper.ProposalID.Peek(n.Context())
	net.must(err, "proposal id")
	submit, err := govv1.NewMsgSubmitProposal(msgs, Coins(govv1.DefaultMinDepositTokens.Int64()), voter.Address.String(), "", "change", "change", false)
	net.must(err, "proposal")
	vote := govv1.NewMsgVote(voter.Address, id, govv1.OptionYes, "")
	return voter.Sign(Tx{Msgs: []sdk.Msg{submit, vote}, Unordered: true, Gas: 600_000, Fee: 15_000}), id
}

// Govern sends a motion to every node, and runs honest blocks until it has
// passed. The change applies from the next block.
func (net *Network) Govern(msgs ...sdk.Msg) {
	net.t.Helper()
	tx, id := net.Motion(msgs...)
	net.Await(100, net.Send(tx))
	net.Until(3, "the proposal to pass", func() bool {
		n := net.Current()
		proposal, err := n.App.GovKeeper.Proposals.Get(n.Context(), id)
		net.must(err, "proposal")
		if proposal.Status == govv1.StatusFailed || proposal.Status == govv1.StatusRejected {
			net.t.Fatalf("proposal %d did not pass: %s", id, proposal.FailedReason)
		}
		return proposal.Status == govv1.StatusPassed
	})
}
