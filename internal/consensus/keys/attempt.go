package keys

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// WorkPerBlock bounds the dealings and complaints that one block judges. The
// unit is decoding one pair of commitments, about half a pairing. The item that
// crosses the bound is still finished, so that there is always progress.
const WorkPerBlock = 1024

// An Attempt is the stored attempt, at work on one block or one vote.
type Attempt struct {
	types.KeyAttempt
	store   *Store
	Session *dkg.Session // nil until the announcements are frozen
	work    int

	// This block's changes to the sum of commitments.
	added, removed []*dkg.Dealing
}

func (s *Store) newAttempt(state types.KeyAttempt) *Attempt {
	return &Attempt{KeyAttempt: state, store: s}
}

// Attempt returns the attempt under way, or nil.
func (s *Store) Attempt(ctx sdk.Context) (*Attempt, error) {
	state, err := s.getAttempt(ctx)
	if err != nil || state.Id == 0 {
		return nil, err
	}
	a := s.newAttempt(state)
	if a.Phase != types.KeyPhase_KEY_PHASE_ANNOUNCE {
		a.freeze(ctx)
	}
	return a, nil
}

// Attempting reports whether an attempt is under way.
func (s *Store) Attempting(ctx sdk.Context) (bool, error) { return s.attempt.Has(ctx) }

// Seats are the attempt's members.
func (a *Attempt) Seats() Members { return a.Members }

// Name is what announcements and the session are bound to.
func (a *Attempt) Name(ctx sdk.Context) []byte {
	return curve.Hash("dkg/attempt", []byte(ctx.ChainID()), curve.Uint64(a.Id), curve.Uint64(uint64(a.StartHeight)))
}

// freeze builds the session, in any phase after the announcements.
func (a *Attempt) freeze(ctx sdk.Context) {
	seats := make([]dkg.Seat, len(a.Members))
	for i, m := range a.Members {
		seats[i].Shares = int(m.Shares)
		if a.Seats().seated(i) {
			seats[i].Key = m.EncryptionKey
		}
	}
	a.Session = dkg.NewSession(a.Name(ctx), int(a.Threshold), seats)
}

// step takes in one block's messages, and ends the phase if it is time.
func (a *Attempt) step(ctx sdk.Context, msgs []Message) error {
	if a.Phase != types.KeyPhase_KEY_PHASE_ANNOUNCE {
		a.freeze(ctx)
	}
	if err := a.countTurn(ctx); err != nil {
		return err
	}
	for _, msg := range msgs {
		if err := a.hear(ctx, msg); err != nil {
			return err
		}
	}
	if err := a.judgeDealings(ctx); err != nil {
		return err
	}
	if err := a.updateSum(ctx); err != nil {
		return err
	}
	return a.decide(ctx)
}

// hear ignores whatever is malformed, stale, repeated or not the sender's to say.
func (a *Attempt) hear(ctx sdk.Context, msg Message) error {
	m, ok := decodeMessage(msg.Payload)
	if !ok || m.id != a.Id || phaseOf(m.kind) != a.Phase {
		return nil
	}
	sender, err := a.store.find(ctx, a.Members, msg.Validator)
	if err != nil || sender < 0 {
		return err
	}
	if m.kind == KindAnnounce {
		a.hearAnnouncement(ctx, sender, m.body)
		return nil
	}
	seat := a.Seats().SeatOf(a.Members[sender].EncryptionKey)
	if seat < 0 || !a.Awaits(seat) || !a.Session.Signed(seat, m.signed, m.signature) {
		return nil
	}
	switch m.kind {
	case KindDeal:
		return a.hearPart(ctx, seat, m.body)
	case KindComplain:
		return a.hearComplaints(ctx, seat, m.body)
	default:
		a.Members[seat].Confirmed = true
		return nil
	}
}

func phaseOf(kind byte) types.KeyPhase {
	switch kind {
	case KindAnnounce:
		return types.KeyPhase_KEY_PHASE_ANNOUNCE
	case KindDeal:
		return types.KeyPhase_KEY_PHASE_DEAL
	case KindComplain, KindConfirm:
		return types.KeyPhase_KEY_PHASE_CONFIRM
	}
	return types.KeyPhase_KEY_PHASE_UNSPECIFIED
}

// hearAnnouncement lets a later key replace an earlier one, for a node that has lost its file.
func (a *Attempt) hearAnnouncement(ctx sdk.Context, sender int, body []byte) {
	if string(body[:curve.G1Bytes]) == string(a.Members[sender].EncryptionKey) {
		return
	}
	if key, err := dkg.CheckAnnouncement(a.Name(ctx), body); err == nil {
		a.Members[sender].EncryptionKey = key
	}
}

func (a *Attempt) blame(ctx sdk.Context, seat int, reason string) error {
	return ctx.EventManager().EmitTypedEvent(&types.EventKeyFault{KeyId: a.Id, Validator: a.Members[seat].Validator, Reason: reason})
}

// fail ends the attempt without a key. The old key, if any, stays.
func (a *Attempt) fail(ctx sdk.Context, reason string) error {
	if err := a.clear(ctx); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventKeyFailed{KeyId: a.Id, Reason: reason})
}

// succeed ends the attempt with a live key.
func (a *Attempt) succeed(ctx sdk.Context) error {
	sum, err := a.getSum(ctx)
	if err != nil {
		return err
	}
	key := types.Key{Id: a.Id, SealingKey: curve.Encode1(sum.Sealing[0]), BeaconKey: curve.Encode2(sum.Beacon[0]), Threshold: a.Threshold}
	for i, m := range a.Members {
		key.TotalShares, key.MaxShares = key.TotalShares+m.Shares, max(key.MaxShares, m.Shares)
		a.Members[i].Proposed = false
	}
	if err := a.clear(ctx); err != nil {
		return err
	}
	return a.store.install(ctx, key, types.KeyCommittee{KeyId: a.Id, Members: a.Members, Commitments: sum.Encode()})
}

func (a *Attempt) clear(ctx sdk.Context) error {
	a.store.cache.dropDealings()
	return errors.Join(a.store.attempt.Remove(ctx), a.store.sum.Remove(ctx), a.store.parts.Clear(ctx, nil))
}
