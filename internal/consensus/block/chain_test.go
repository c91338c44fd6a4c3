package block_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/crypto/ed25519"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/codec"
	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	cryptocodec "github.com/cosmos/cosmos-sdk/crypto/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const chainID = "scenario-1"

var genesisTime = time.Unix(1_800_000_000, 0).UTC()

// chain is the module's real store, with no app and no CometBFT around it.
type chain struct {
	t          *testing.T
	ctx        sdk.Context
	store      *state.Store
	reader     *txinfo.Reader
	random     *rand.ChaCha8
	accounts   accounts
	validators staking

	params      types.Params
	blockParams cmtproto.BlockParams
	byName      map[string]*transaction
	byHash      map[txinfo.Hash]*transaction

	// height is that of the next block, and reports are the votes on the one before.
	height  int64
	reports map[string]report

	// The latest proposal.
	header  block.Header
	entries [][]byte
	plan    *block.Plan
}

func newChain(t *testing.T, dir string, a *args) *chain {
	registry := codectestutil.CodecOptions{}.NewInterfaceRegistry()
	cryptocodec.RegisterInterfaces(registry)
	banktypes.RegisterInterfaces(registry)
	types.RegisterInterfaces(registry)
	cdc, storeKey := codec.NewProtoCodec(registry), storetypes.NewKVStoreKey(types.StoreKey)
	c := &chain{
		t:           t,
		ctx:         testutil.DefaultContext(storeKey, storetypes.NewTransientStoreKey("transient")).WithChainID(chainID),
		reader:      txinfo.NewReader(authtx.DefaultTxDecoder(cdc)),
		random:      rand.NewChaCha8([32]byte{}),
		accounts:    accounts{sequences: map[string]uint64{}, nonces: map[txinfo.Slot]bool{}},
		params:      types.DefaultParams(),
		blockParams: cmtproto.BlockParams{MaxBytes: 1 << 20, MaxGas: 10_000_000},
		byName:      map[string]*transaction{},
		byHash:      map[txinfo.Hash]*transaction{},
		height:      1,
	}
	powers, ok := a.find("powers")
	if !ok {
		powers = slices.Repeat([]string{"25"}, 4)
	}
	for i, power := range powers {
		name := fmt.Sprint("val", i+1)
		c.validators = append(c.validators, &validator{name: name, power: parseNumber(t, power), key: ed25519.GenPrivKeyFromSecret([]byte(name))})
	}
	var err error
	c.store, err = state.New(cdc, runtime.NewKVStoreService(storeKey), c.accounts, c.validators)
	require.NoError(t, err)
	for _, v := range c.validators {
		home, err := os.MkdirTemp(dir, v.name)
		require.NoError(t, err)
		v.holder = keyholder.New(c.store.Keys, home, c.random, log.NewNopLogger())
	}
	if a.number("version", state.RulesVersion) > 1 {
		require.NoError(t, c.store.Migrate(c.ctx))
	}
	c.setParams(a)
	for c.height == 1 || c.params.Keyed() && c.liveKey().Id == 0 {
		require.Less(t, c.height, int64(50), "the validators made no key")
		c.propose(c.readChoices(&args{t: t}))
		c.commit()
	}
	return c
}

func (c *chain) setParams(a *args) {
	p, b := &c.params, &c.blockParams
	p.ArrivalRule, p.Shuffle, p.Blind = a.text("rule", p.ArrivalRule), a.flag("shuffle", p.Shuffle), a.flag("blind", p.Blind)
	p.RevealTimeout = uint32(a.number("reveal-timeout", int64(p.RevealTimeout)))
	p.MaxSealedTxs = uint32(a.number("max-sealed-txs", int64(p.MaxSealedTxs)))
	b.MaxGas, b.MaxBytes = a.number("max-gas", b.MaxGas), a.number("max-bytes", b.MaxBytes)
	require.NoError(c.t, p.Validate())
	require.NoError(c.t, c.store.SetParams(c.ctx, *p, c.height))
	c.ctx = c.ctx.WithConsensusParams(cmtproto.ConsensusParams{Block: b})
}

func (c *chain) liveKey() types.Key {
	id, _, err := c.store.Keys.Live(c.ctx)
	require.NoError(c.t, err)
	key, err := c.store.Keys.Key(c.ctx, id)
	require.NoError(c.t, err)
	return key
}

func (c *chain) validator(name string) *validator {
	i := slices.IndexFunc(c.validators, func(v *validator) bool { return v.name == name })
	require.GreaterOrEqual(c.t, i, 0, "there is no validator %q", name)
	return c.validators[i]
}

func (c *chain) nextHeader(proposer *validator) block.Header {
	h := block.Header{Height: c.height, Time: genesisTime.Add(time.Duration(c.height) * time.Second), Proposer: proposer.address()}
	for _, v := range c.validators {
		vote := abci.VoteInfo{Validator: abci.Validator{Address: v.address(), Power: v.power}, BlockIdFlag: cmtproto.BlockIDFlagCommit}
		if c.reports[v.name].absent {
			vote.BlockIdFlag = cmtproto.BlockIDFlagAbsent
		}
		h.LastCommit.Votes = append(h.LastCommit.Votes, vote)
	}
	return h
}

func (c *chain) env() *block.Env {
	// With AppExtends there is an envelope to check even while ordering is suspended.
	env, err := block.Chain{Store: c.store, Reader: c.reader, AppExtends: true}.Env(c.ctx, c.header)
	require.NoError(c.t, err)
	return env
}

// blockHash depends on the height alone, so that a change to one block of a
// scenario leaves the later ties as they were.
func blockHash(height int64) []byte {
	hash := sha256.Sum256(fmt.Append(nil, "block ", height))
	return hash[:]
}

// commit votes on the latest proposal and executes it. It lists the failures.
func (c *chain) commit() string {
	require.NotNil(c.t, c.plan, "propose first")
	ctx := c.ctx.WithBlockHeight(c.height).WithBlockTime(c.header.Time).WithProposer(c.header.Proposer)
	for _, v := range c.validators {
		v.precommit(ctx, c.plan)
	}
	queue, err := c.plan.Apply(ctx, blockHash(c.height))
	require.NoError(c.t, err)
	var results []*abci.ExecTxResult
	var failures strings.Builder
	for _, item := range c.plan.Run() {
		result := &abci.ExecTxResult{}
		if c.byHash[item.Hash].fails || !c.accounts.use(item.Slots) {
			result.Code = 1
			fmt.Fprintf(&failures, "failed: %s\n", c.name(item.Hash))
		}
		results = append(results, result)
	}
	require.NoError(c.t, c.plan.Finish(ctx, queue, results))
	c.height, c.reports, c.entries, c.plan = c.height+1, nil, nil, nil
	return failures.String()
}
