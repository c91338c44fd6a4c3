package keyholder

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// inside returns the frozen attempt, and a node's seat in it, if it is in the phase.
func (n *net) inside(ctx sdk.Context, v *node, phase types.KeyPhase) (a *keys.Attempt, seat int, ok bool) {
	a, err := n.store.Attempt(ctx)
	require.NoError(n.t, err)
	if a == nil || a.Phase != phase || v.holder.turn == nil {
		return nil, 0, false
	}
	seat = a.Seats().SeatOf(v.holder.turn.Key())
	return a, seat, seat >= 0
}

// deals makes a node publish a dealing of the test's choice, in the honest way.
func (n *net) deals(v *node, dealing func(a *keys.Attempt, seat int) []byte) {
	var done uint64
	v.say = func(ctx sdk.Context, honest []byte) []byte {
		a, seat, ok := n.inside(ctx, v, types.KeyPhase_KEY_PHASE_DEAL)
		if !ok || done == a.Id {
			return honest
		}
		done, v.holder.turn.dealing = a.Id, dealing(a, seat)
		return v.holder.Message(ctx, n.budget)
	}
}

// cheats makes a node deal bad shares to the victims.
func (n *net) cheats(v *node, victims ...*node) {
	n.deals(v, func(a *keys.Attempt, seat int) []byte {
		dealing, err := v.holder.turn.DealAltered(a.Session, seat, func(to int, shares []byte) {
			if slices.ContainsFunc(victims, func(victim *node) bool { return victim.name == a.Members[to].Validator }) {
				shares[len(shares)-1] ^= 1
			}
		})
		require.NoError(n.t, err)
		return dealing
	})
}

// slanders makes a node complain of every qualified dealer but itself.
func (n *net) slanders(v *node) {
	v.say = func(ctx sdk.Context, honest []byte) []byte {
		a, seat, ok := n.inside(ctx, v, types.KeyPhase_KEY_PHASE_CONFIRM)
		if !ok {
			return honest
		}
		var body []byte
		for dealer, m := range a.Members {
			if dealer != seat && keys.Qualified(m) {
				dealing, err := a.Dealing(ctx, dealer)
				require.NoError(n.t, err)
				body = append(binary.BigEndian.AppendUint16(body, uint16(dealer)), v.holder.turn.Complain(a.Session, seat, dealing)...)
			}
		}
		return signedBy(v, a, keys.EncodeMessage(keys.KindComplain, a.Id, body))
	}
}

func (n *net) babbles(v *node) {
	n.deals(v, func(a *keys.Attempt, _ int) []byte {
		junk := make([]byte, a.Session.DealingBytes())
		_, _ = n.random.Read(junk)
		return junk
	})
}

func signedBy(v *node, a *keys.Attempt, unsigned []byte) []byte {
	return append(unsigned, v.holder.turn.Sign(a.Session, unsigned)...)
}

func only(from ...*node) func(keys.Message) bool {
	return func(m keys.Message) bool {
		return slices.ContainsFunc(from, func(v *node) bool { return v.addr.Equals(m.Validator) })
	}
}

func TestABadDealerCannotCensorTheComplaint(t *testing.T) {
	// The cheat has the most turns that a faulty proposer can have.
	for victim := 1; victim < 4; victim++ {
		n := newNet(t, 33, 23, 22, 22)
		cheat := n.nodes[0]
		n.cheats(cheat, n.nodes[victim])
		cheat.keep = func(m keys.Message) bool { return m.Payload[1] != keys.KindComplain }
		n.runToKey(1)
		require.Equal(t, types.KeyDealing_KEY_DEALING_DISQUALIFIED, n.member(cheat).Dealing)
		require.Equal(t, []*types.EventKeyFault{{KeyId: 1, Validator: cheat.name, Reason: "it dealt a bad share to " + n.nodes[victim].name}},
			eventsOf[*types.EventKeyFault](n))
		require.True(t, n.opens(n.nodes[1:]...))
	}
}

func TestTheWaitOutlastsARunOfFaultyProposers(t *testing.T) {
	// Equal validators propose in order, so these nine have nine turns in a row.
	n := newNet(t, equal(28)...)
	faulty, victim := n.nodes[6:15], n.nodes[0]
	n.cheats(faulty[0], victim)
	for _, v := range faulty {
		v.keep = func(m keys.Message) bool { return !m.Validator.Equals(victim.addr) || m.Payload[1] < keys.KindComplain }
	}
	n.runToKey(1)
	require.True(t, n.member(victim).Confirmed)
	require.False(t, keys.Qualified(n.member(faulty[0])))
}

func TestAFalseComplaintCostsOnlyItsMaker(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.slanders(n.nodes[1])
	n.runToKey(1)
	for _, v := range n.nodes {
		require.True(t, keys.Qualified(n.member(v)))
		require.Equal(t, v == n.nodes[1], n.member(v).Barred)
	}
	require.True(t, n.opens(n.nodes[0], n.nodes[2], n.nodes[3]))
}

func TestACopiedAnnouncementGainsNothing(t *testing.T) {
	for name, powers := range map[string][]int64{"heavier": {23, 25, 22, 30}, "lighter": {30, 28, 27, 15}, "equal": equal(4)} {
		t.Run(name, func(t *testing.T) {
			n := newNet(t, powers...)
			n.budget = 400
			victim, copier := n.nodes[0], n.nodes[3]
			// The copier repeats the announcement, and then tries to speak for the seat.
			copier.say = func(sdk.Context, []byte) []byte {
				if len(n.votes) == 0 || !n.votes[0].Validator.Equals(victim.addr) {
					return nil
				}
				copied := slices.Clone(n.votes[0].Payload)
				if copied[1] == keys.KindDeal {
					copied[messageHeaderBytes+keys.OffsetBytes] ^= 0xff
				}
				n.votes = slices.Insert(n.votes, 0, keys.Message{Validator: copier.addr, Payload: copied})
				return nil
			}
			// The copy reaches the state first.
			n.nodes[2].keep, copier.keep = only(n.nodes[1:]...), only(n.nodes[1:]...)
			n.runToKey(1)
			require.Empty(t, eventsOf[*types.EventKeyFault](n))
			require.Equal(t, n.member(victim).EncryptionKey, n.member(copier).EncryptionKey)
			require.True(t, n.opens(n.nodes[:3]...))
			require.Nil(t, copier.holder.Shares(n.ctx, n.lock()))
			mine := len(victim.holder.loaded[1].shares)
			require.GreaterOrEqual(t, mine, int(n.member(victim).Shares))
			require.LessOrEqual(t, mine, int(n.query().Key.MaxShares))
		})
	}
}

// Faulty validators with under a third of the stake, each with a fault of its
// own and all censoring the honest, neither stop the key nor hold it.
func TestAFaultyThirdNeitherStopsTheKeyNorLearnsIt(t *testing.T) {
	for seed := range uint64(6) {
		dice := rand.New(rand.NewPCG(seed, 0))
		n := newNet(t)
		var total, faultyPower int64
		for range 7 + dice.IntN(4) {
			total += n.add(1 + dice.Int64N(100)).power
		}
		n.budget = 1 << (10 + 2*dice.IntN(2))
		var honest, faulty []*node
		for _, v := range n.nodes {
			if 3*(faultyPower+v.power) < total {
				faulty, faultyPower = append(faulty, v), faultyPower+v.power
			} else {
				honest = append(honest, v)
			}
		}
		for i, v := range faulty {
			v.keep = only(faulty...)
			switch (int(seed) + i) % 4 {
			case 0:
				n.cheats(v, honest[dice.IntN(len(honest)):]...)
			case 1:
				n.slanders(v)
			case 2:
				n.babbles(v)
			case 3:
				v.off = true
			}
		}
		n.runToKey(1)
		for _, v := range honest {
			require.True(t, keys.Qualified(n.member(v)) && n.member(v).Confirmed, "seed %d: %v", seed, n.member(v))
		}
		require.True(t, n.opens(honest...), "seed %d", seed)
		require.False(t, n.opens(faulty...), "seed %d", seed)
	}
}

func TestCase04_MessagesOfAnotherAttemptOrChainAreNotCounted(t *testing.T) {
	for name, change := range map[string]func(n *net){
		"attempt": func(n *net) { require.NoError(t, n.store.InitGenesis(n.ctx, types.KeysGenesis{LastId: 1})) },
		"chain":   func(n *net) { n.ctx = n.ctx.WithChainID("another") },
		"height":  func(n *net) { n.ctx = n.ctx.WithBlockHeight(50) },
	} {
		// The same seeds, so that only the binding tells the two nets apart.
		recorded, n := keyedNet(t), newNet(t, equal(4)...)
		change(n)
		for _, phase := range phases {
			n.runToPhase(phase)
			branch, _ := n.ctx.CacheContext()
			for i, payload := range recorded.published {
				binary.BigEndian.PutUint64(payload[2:], n.query().Attempt.Id)
				require.NoError(t, n.store.Advance(branch, true, []keys.Message{{Validator: n.nodes[i%4].addr, Payload: payload}}, nil))
				if i%4 == 3 {
					response, err := n.store.Query(branch)
					require.NoError(t, err)
					require.Len(t, response.Missing, 4, "%s, %s", name, phase)
					branch, _ = n.ctx.CacheContext()
				}
			}
		}
	}
}

// The fuzzer's bytes go in as they are, and as the body of each kind of message
// under a good signature.
func FuzzAdvance(f *testing.F) {
	var nets []*net
	for _, phase := range phases {
		n := newNet(f, equal(4)...)
		n.runToPhase(phase)
		nets = append(nets, n)
	}
	settled := keyedNet(f)
	for i := 0; i < len(settled.published); i += 8 {
		payload := settled.published[i]
		for _, cut := range []int{0, 1, messageHeaderBytes, keys.SignedOverhead, len(payload) - 1, len(payload)} {
			f.Add(payload[:cut])
			f.Add(payload[min(cut, messageHeaderBytes):cut])
		}
	}
	f.Add(make([]byte, 2+dkg.ComplaintBytes))
	f.Add(append([]byte{0xff, 0xff}, make([]byte, dkg.ComplaintBytes)...))
	f.Add(make([]byte, keys.OffsetBytes+int(settled.query().Members[0].DealtBytes)))
	f.Add(keys.EncodeMessage(keys.KindLacking, 1))
	f.Fuzz(func(t *testing.T, payload []byte) {
		for _, n := range append(nets, settled) {
			n.t = t
			v := n.nodes[0]
			payloads := [][]byte{payload, keys.EncodeMessage(keys.KindAnnounce, 1, payload)}
			for _, kind := range []byte{keys.KindDeal, keys.KindComplain, keys.KindConfirm} {
				phase := types.KeyPhase_KEY_PHASE_CONFIRM
				if kind == keys.KindDeal {
					phase = types.KeyPhase_KEY_PHASE_DEAL
				}
				if a, _, ok := n.inside(n.ctx, v, phase); ok {
					payloads = append(payloads, signedBy(v, a, keys.EncodeMessage(kind, 1, payload)))
				}
			}
			for _, p := range payloads {
				branch, _ := n.ctx.CacheContext()
				require.NoError(t, n.store.Advance(branch, true, []keys.Message{{Validator: v.addr, Payload: p}, {Validator: payload, Payload: p}}, nil))
				response, err := n.store.Query(branch)
				require.NoError(t, err)
				for _, m := range response.Attempt.GetMembers() {
					require.True(t, m.Validator == v.name || m.Dealing != types.KeyDealing_KEY_DEALING_DISQUALIFIED)
				}
			}
		}
	})
}
