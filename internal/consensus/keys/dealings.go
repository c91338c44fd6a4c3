package keys

import (
	"encoding/binary"
	"slices"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// hearPart stores a part that starts where the dealing has got to. A dealer
// sends the others again.
func (a *Attempt) hearPart(ctx sdk.Context, seat int, body []byte) error {
	dealer := &a.Members[seat]
	offset, part := binary.BigEndian.Uint32(body), body[OffsetBytes:]
	left := a.Session.DealingBytes() - int(dealer.DealtBytes)
	if offset != dealer.DealtBytes || len(part) > left || len(part) < min(left, minPartBytes) {
		return nil
	}
	dealer.DealtBytes += uint32(len(part))
	return a.store.parts.Set(ctx, collections.Join(uint32(seat), offset), slices.Clone(part))
}

// judgeDealings checks the complete dealings, as far as the block's work allows.
func (a *Attempt) judgeDealings(ctx sdk.Context) error {
	if a.Phase != types.KeyPhase_KEY_PHASE_DEAL {
		return nil
	}
	for seat, m := range a.Members {
		if judged(m) || int(m.DealtBytes) < a.Session.DealingBytes() {
			continue
		}
		if !a.spend(a.DealingWork()) {
			return nil
		}
		raw, err := a.dealingBytes(ctx, seat)
		if err != nil {
			return err
		}
		if dealing, fault := a.store.cache.dealing(a.Session, seat, raw); fault == nil {
			a.Members[seat].Dealing, a.added = types.KeyDealing_KEY_DEALING_QUALIFIED, append(a.added, dealing)
		} else if err := a.disqualify(ctx, seat, fault.Error()); err != nil {
			return err
		}
	}
	return nil
}

// hearComplaints judges a seat's complaints. Each one disqualifies the dealer
// or bars the seat, so an attempt judges at most two for each member.
func (a *Attempt) hearComplaints(ctx sdk.Context, seat int, body []byte) error {
	for accusation := range slices.Chunk(body, AccusationBytes) {
		dealer := int(binary.BigEndian.Uint16(accusation))
		if dealer >= len(a.Members) || !Qualified(a.Members[dealer]) {
			continue
		}
		if !a.spend(a.DealingWork() * (1 + int(a.Members[seat].Shares)/4)) {
			return nil
		}
		dealing, err := a.Dealing(ctx, dealer)
		if err != nil {
			return err
		}
		if !a.Session.Upheld(seat, dealing, accusation[2:]) {
			a.Members[seat].Barred = true
			return a.blame(ctx, seat, "it made a false complaint")
		}
		// The seat may have more to say than one vote holds, and has yet to confirm.
		a.restartWait()
		a.removed = append(a.removed, dealing)
		if err := a.disqualify(ctx, dealer, "it dealt a bad share to "+a.Members[seat].Validator); err != nil {
			return err
		}
	}
	return nil
}

func (a *Attempt) disqualify(ctx sdk.Context, dealer int, reason string) error {
	a.Members[dealer].Dealing = types.KeyDealing_KEY_DEALING_DISQUALIFIED
	return a.blame(ctx, dealer, reason)
}

// DealingWork is the cost of a dealing's commitments and proofs.
func (a *Attempt) DealingWork() int { return int(a.Threshold) + 8 }

// spend reports whether the block has work to spare. If not, the wait starts
// over, so that nobody misses a phase because the chain was busy.
func (a *Attempt) spend(work int) bool {
	if a.work >= WorkPerBlock {
		a.restartWait()
		return false
	}
	a.work += work
	return true
}

func (a *Attempt) dealingBytes(ctx sdk.Context, dealer int) (raw []byte, err error) {
	err = a.store.parts.Walk(ctx, collections.NewPrefixedPairRange[uint32, uint32](uint32(dealer)),
		func(_ collections.Pair[uint32, uint32], part []byte) (bool, error) {
			raw = append(raw, part...)
			return false, nil
		})
	return raw, err
}

// Dealing returns a dealing that has been judged well formed.
func (a *Attempt) Dealing(ctx sdk.Context, dealer int) (*dkg.Dealing, error) {
	raw, err := a.dealingBytes(ctx, dealer)
	if err != nil {
		return nil, err
	}
	return a.store.cache.dealing(a.Session, dealer, raw)
}

// updateSum keeps the sum of commitments current, so that the block which ends
// the attempt need not decode every dealing.
func (a *Attempt) updateSum(ctx sdk.Context) error {
	if len(a.added)+len(a.removed) == 0 {
		return nil
	}
	sum, err := a.getSum(ctx)
	if err != nil {
		return err
	}
	for _, dealing := range a.added {
		sum.Add(dealing.Commitments)
	}
	for _, dealing := range a.removed {
		sum.Sub(dealing.Commitments)
	}
	return a.store.sum.Set(ctx, sum.Encode())
}

func (a *Attempt) getSum(ctx sdk.Context) (dkg.Commitments, error) {
	raw, err := orZero(a.store.sum.Get(ctx))
	if err != nil || raw == nil {
		return dkg.NoCommitments(int(a.Threshold)), err
	}
	return dkg.DecodeCommitments(raw, int(a.Threshold))
}
