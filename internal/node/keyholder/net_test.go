package keyholder

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/address"
	"cosmossdk.io/log/v2"
	"github.com/cosmos/cosmos-sdk/codec"
	addresscodec "github.com/cosmos/cosmos-sdk/codec/address"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/threshold"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const testChainID = "keys-1"

var (
	carrier   = sdk.AccAddress("the carrier's signer")
	operators = addresscodec.NewBech32Codec("fairvaloper")
)

// A node is one validator. Its faults are wrappers around the honest holder.
type node struct {
	addr     sdk.ConsAddress
	name     string
	power    int64
	priority int64
	dir      string
	log      bytes.Buffer
	holder   *Holder

	off bool
	// say replaces what the holder would put in its vote.
	say func(ctx sdk.Context, honest []byte) []byte
	// keep chooses the messages in the node's own proposals.
	keep func(keys.Message) bool
}

// A net runs the real store and holders with CometBFT's timing: the vote on a
// height sees the state before it, and reaches the block after it.
type net struct {
	t        testing.TB
	random   *rand.ChaCha8
	storeKey *storetypes.KVStoreKey
	ctx      sdk.Context
	store    *keys.Store
	nodes    []*node

	wanted    bool
	budget    int
	inUse     []uint64
	votes     []keys.Message
	published [][]byte
}

func newNet(t testing.TB, powers ...int64) *net {
	n := &net{t: t, random: rand.NewChaCha8([32]byte{}), wanted: true, budget: 64 << 10}
	n.resetState(0)
	for _, power := range powers {
		n.add(power)
	}
	return n
}

func equal(count int) []int64 { return slices.Repeat([]int64{10}, count) }

// keyedNet returns four equal validators with a live key.
func keyedNet(t testing.TB) *net {
	n := newNet(t, equal(4)...)
	n.runToKey(1)
	return n
}

func (n *net) resetState(height int64) {
	n.storeKey = storetypes.NewKVStoreKey("fairorder")
	n.ctx = testutil.DefaultContext(n.storeKey, storetypes.NewTransientStoreKey("transient")).WithChainID(testChainID).WithBlockHeight(height)
	sb := collections.NewSchemaBuilder(runtime.NewKVStoreService(n.storeKey))
	n.store, n.votes = keys.NewStore(codec.NewProtoCodec(codectypes.NewInterfaceRegistry()), sb, n), nil
	_, err := sb.Build()
	require.NoError(n.t, err)
	for _, v := range n.nodes {
		n.restart(v)
	}
}

func (n *net) add(power int64) *node {
	v := &node{addr: fmt.Appendf(nil, "validator %10d", len(n.nodes)), power: power, dir: n.t.TempDir() + "/keys"}
	v.name, _ = operators.BytesToString(v.addr)
	n.restart(v)
	n.nodes = append(n.nodes, v)
	return v
}

func (n *net) restart(v *node) {
	v.holder = New(n.store, v.dir, n.random, log.NewLogger(&v.log, log.ColorOption(false)))
}

func (n *net) running() []*node {
	return slices.DeleteFunc(slices.Clone(n.nodes), func(v *node) bool { return v.off || v.power == 0 })
}

// proposer follows CometBFT's weighted rotation. A node that is off loses its round.
func (n *net) proposer() *node {
	for {
		var best *node
		var total int64
		for _, v := range n.nodes {
			v.priority, total = v.priority+v.power, total+v.power
			if v.power > 0 && (best == nil || v.priority > best.priority) {
				best = v
			}
		}
		if best.priority -= total; !best.off {
			return best
		}
	}
}

func (n *net) block() {
	n.t.Helper()
	proposer, carried := n.proposer(), n.votes
	n.ctx, n.votes = n.ctx.WithBlockHeight(n.ctx.BlockHeight()+1).WithProposer(proposer.addr), nil
	for _, v := range n.running() {
		payload := v.holder.Message(n.ctx, n.budget)
		require.LessOrEqual(n.t, len(payload), n.budget)
		if v.say != nil {
			payload = v.say(n.ctx, payload)
		}
		if payload != nil {
			n.votes, n.published = append(n.votes, keys.Message{Validator: v.addr, Payload: payload}), append(n.published, payload)
		}
	}
	if proposer.keep != nil {
		carried = slices.DeleteFunc(carried, func(m keys.Message) bool { return !proposer.keep(m) })
	}
	require.NoError(n.t, n.store.Advance(n.ctx, n.wanted, carried, n.inUse))
	for _, v := range n.running() {
		v.holder.Forget(n.ctx)
	}
}

func (n *net) run(blocks int) {
	for range blocks {
		n.block()
	}
}

// runUntil returns how many blocks it took.
func (n *net) runUntil(what string, done func() bool) int {
	n.t.Helper()
	for blocks := range 500 {
		if done() {
			return blocks
		}
		n.block()
	}
	n.t.Fatalf("never came to pass: %s; the state is %v", what, n.query())
	return 0
}

func (n *net) runToKey(id uint64) int {
	n.t.Helper()
	return n.runUntil(fmt.Sprint("key ", id), func() bool { return n.query().Key.GetId() == id })
}

func (n *net) runToPhase(phase types.KeyPhase) {
	n.t.Helper()
	n.runUntil(phase.String(), func() bool { return n.query().Attempt.GetPhase() == phase })
}

func (n *net) query() *types.QueryKeyResponse {
	response, err := n.store.Query(n.ctx)
	require.NoError(n.t, err)
	return response
}

func (n *net) status(id uint64) types.KeyStatus {
	key, err := n.store.Key(n.ctx, id)
	require.NoError(n.t, err)
	return key.Status
}

// member returns a node's entry in the live key.
func (n *net) member(v *node) types.KeyMember {
	all := n.query().Members
	return all[slices.IndexFunc(all, func(m types.KeyMember) bool { return m.Validator == v.name })]
}

func (n *net) target() threshold.Target {
	key := n.query().Key
	return threshold.Target{ChainID: n.ctx.ChainID(), KeyID: key.Id, SealingKey: key.SealingKey, Signer: carrier}
}

func (n *net) seal(plaintext string) []byte {
	ciphertext, err := threshold.Seal(n.random, n.target(), []byte(plaintext))
	require.NoError(n.t, err)
	_, err = n.store.Admit(n.ctx, carrier, ciphertext)
	require.NoError(n.t, err)
	return ciphertext
}

func (n *net) lock(ciphertexts ...[]byte) keys.Lock {
	return keys.Lock{KeyID: n.query().Key.Id, Round: uint64(n.ctx.BlockHeight()), Beacon: true, Ciphertexts: ciphertexts}
}

func (n *net) shares(lock keys.Lock, from ...*node) (msgs []keys.Message) {
	for _, v := range from {
		msgs = append(msgs, keys.Message{Validator: v.addr, Payload: v.holder.Shares(n.ctx, lock)})
	}
	return msgs
}

func (n *net) open(lock keys.Lock, shares []keys.Message) (keys.Opened, bool) {
	n.t.Helper()
	proof, ok, err := n.store.Combine(n.ctx, lock, shares)
	require.NoError(n.t, err)
	if !ok {
		return keys.Opened{}, false
	}
	opened, err := n.store.Open(n.ctx, lock, proof)
	require.NoError(n.t, err)
	return opened, true
}

// opens reports whether these nodes alone can open a fresh batch under the live key.
func (n *net) opens(from ...*node) bool {
	n.t.Helper()
	lock := n.lock(n.seal("a"), n.seal("b"))
	opened, ok := n.open(lock, n.shares(lock, from...))
	if ok {
		require.Equal(n.t, [][]byte{[]byte("a"), []byte("b")}, opened.Plaintexts)
		seed, err := threshold.VerifyBeacon(n.query().Key.BeaconKey, lock.Round, opened.Signature)
		require.NoError(n.t, err)
		require.Equal(n.t, seed, opened.Seed)
	}
	return ok
}

// eventsOf returns the typed events of one type since the net began.
func eventsOf[E any](n *net) (found []E) {
	for _, event := range n.ctx.EventManager().ABCIEvents() {
		parsed, err := sdk.ParseTypedEvent(event)
		require.NoError(n.t, err)
		if e, ok := parsed.(E); ok {
			found = append(found, e)
		}
	}
	return found
}

func (n *net) ValidatorAddressCodec() address.Codec { return operators }

func (n *net) IterateLastValidatorPowers(_ context.Context, visit func(sdk.ValAddress, int64) bool) error {
	for _, v := range n.nodes {
		if v.power > 0 && visit(sdk.ValAddress(v.addr), v.power) {
			break
		}
	}
	return nil
}

func (n *net) GetValidatorByConsAddr(_ context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error) {
	for _, v := range n.nodes {
		if v.addr.Equals(addr) {
			return stakingtypes.Validator{OperatorAddress: v.name}, nil
		}
	}
	return stakingtypes.Validator{}, stakingtypes.ErrNoValidatorFound
}

func (n *net) ValidatorByHistoricalConsAddr(context.Context, sdk.ConsAddress) (stakingtypes.Validator, error) {
	return stakingtypes.Validator{}, stakingtypes.ErrNoValidatorFound
}

// The formats' own numbers, stated again so that a change to them fails a test.
const (
	messageHeaderBytes = 10
	minPartBytes       = 128
	lockTagBytes       = 8
	sectionHeaderBytes = 12
)
