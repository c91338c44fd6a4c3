package keyholder

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// participation is what a holder remembers of the attempt under way. All of it
// can be rebuilt from the seed's file and the state.
type participation struct {
	*dkg.Participant
	name []byte

	dealing  []byte
	sent     map[int64]span // the parts of the dealing in recent votes, by height
	receipts map[int]dkg.Receipt
	stored   bool
}

type span struct{ from, to int }

func (h *Holder) takePart(ctx sdk.Context, a *keys.Attempt, budgetBytes int) ([]byte, error) {
	p, err := h.join(ctx, a)
	if err != nil {
		return nil, err
	}
	if a.Phase == types.KeyPhase_KEY_PHASE_ANNOUNCE {
		// Seeing the key in state would prove nothing: that may be another's copy.
		return keys.EncodeMessage(keys.KindAnnounce, a.Id, p.Announce(p.name)), nil
	}
	seat := a.Seats().SeatOf(p.Key())
	if seat < 0 {
		return nil, fmt.Errorf("attempt %d went ahead without its announcement", a.Id)
	}
	complete, err := p.receive(ctx, a, seat)
	if err != nil || !a.Awaits(seat) {
		return nil, err
	}
	var unsigned []byte
	if a.Phase == types.KeyPhase_KEY_PHASE_DEAL {
		unsigned, err = p.nextPart(a, seat, ctx.BlockHeight(), budgetBytes-keys.SignedOverhead-keys.OffsetBytes)
	} else if unsigned = p.complaints(a, budgetBytes-keys.SignedOverhead); unsigned == nil && complete {
		unsigned, err = h.confirm(a, seat)
	}
	if err != nil || unsigned == nil {
		return nil, err
	}
	return append(unsigned, p.Sign(a.Session, unsigned)...), nil
}

// join loads the attempt's seed, or makes one while that is still of use.
func (h *Holder) join(ctx sdk.Context, a *keys.Attempt) (*participation, error) {
	name := a.Name(ctx)
	if h.turn != nil && bytes.Equal(h.turn.name, name) {
		return h.turn, nil
	}
	seed, err := h.folder.readSeed(a.Id)
	if err != nil && a.Phase == types.KeyPhase_KEY_PHASE_ANNOUNCE {
		seed = make([]byte, dkg.SeedBytes)
		if _, err = io.ReadFull(h.random, seed); err == nil {
			err = h.folder.write(seedPrefix, a.Id, seedFile{fileHeader{fileVersion, a.Id}, seed})
		}
	} else if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("it was away when attempt %d began, or has lost its file: %w", a.Id, err)
	}
	if err != nil {
		return nil, err
	}
	h.turn = &participation{Participant: dkg.NewParticipant(seed), name: name, sent: map[int64]span{}, receipts: map[int]dkg.Receipt{}}
	return h.turn, nil
}

// nextPart returns the part of the dealing for the vote at a height.
//
// The state cannot show the previous vote yet. If that vote carried the part
// that the state wants, this one goes on from there. If a proposer then drops
// it, the next vote sees the gap and goes back.
func (p *participation) nextPart(a *keys.Attempt, seat int, height int64, roomBytes int) (unsigned []byte, err error) {
	from := int(a.Members[seat].DealtBytes)
	if from == a.Session.DealingBytes() {
		return nil, nil
	}
	if p.dealing == nil {
		if p.dealing, err = p.Deal(a.Session, seat); err != nil {
			return nil, err
		}
	}
	previous, ok := p.sent[height-1]
	if ok && previous.from == from && previous.to < len(p.dealing) {
		from = previous.to
	}
	to := from + min(roomBytes, len(p.dealing)-from)
	p.sent = map[int64]span{height - 1: previous, height: {from, to}}
	return keys.EncodeMessage(keys.KindDeal, a.Id, binary.BigEndian.AppendUint32(nil, uint32(from)), p.dealing[from:to]), nil
}

// receive checks the qualified dealings that are new to it, and reports whether
// that was all of them. It goes at twice the chain's pace, so that it catches up
// after a restart without holding back one vote for long.
func (p *participation) receive(ctx sdk.Context, a *keys.Attempt, seat int) (complete bool, err error) {
	if a.Members[seat].Shares == 0 {
		return true, nil
	}
	var dealers []int
	var dealings []*dkg.Dealing
	complete = true
	for dealer, m := range a.Members {
		if _, seen := p.receipts[dealer]; seen || !keys.Qualified(m) {
			continue
		}
		if len(dealings)*a.DealingWork() >= 2*keys.WorkPerBlock {
			complete = false
			break
		}
		dealing, err := a.Dealing(ctx, dealer)
		if err != nil {
			return false, err
		}
		dealers, dealings = append(dealers, dealer), append(dealings, dealing)
	}
	for i, receipt := range p.Receive(a.Session, seat, dealings) {
		p.receipts[dealers[i]] = receipt
	}
	return complete, nil
}

// complaints accuses as many of the qualified dealers that dealt badly as fit.
func (p *participation) complaints(a *keys.Attempt, roomBytes int) (unsigned []byte) {
	var body []byte
	for dealer, m := range a.Members {
		if complaint := p.receipts[dealer].Complaint; complaint != nil && keys.Qualified(m) && len(body)+keys.AccusationBytes <= roomBytes {
			body = append(binary.BigEndian.AppendUint16(body, uint16(dealer)), complaint...)
		}
	}
	if body == nil {
		return nil
	}
	return keys.EncodeMessage(keys.KindComplain, a.Id, body)
}

// confirm says that the shares are good only once they are on the disk.
func (h *Holder) confirm(a *keys.Attempt, seat int) (unsigned []byte, err error) {
	if !h.turn.stored {
		file := shareFile{fileHeader{fileVersion, a.Id}, a.Session.FirstShare(seat), map[int][]byte{}}
		for dealer, m := range a.Members {
			if keys.Qualified(m) {
				file.ByDealer[dealer] = dkg.EncodeShares(h.turn.receipts[dealer].Shares)
			}
		}
		if err := h.folder.write(sharePrefix, a.Id, file); err != nil {
			return nil, err
		}
		h.turn.stored = true
		h.logger.Info("stored threshold key shares", "key", a.Id, "shares", a.Members[seat].Shares, "file", h.folder.path(sharePrefix, a.Id))
	}
	return keys.EncodeMessage(keys.KindConfirm, a.Id), nil
}
