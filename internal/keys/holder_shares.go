package keys

import (
	"bytes"
	"fmt"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/threshold/dkg"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxReleased bounds the sections that a holder keeps, to repeat in later votes.
const maxReleased = 32

// A holding is a validator's checked shares of one key, numbered from first.
type holding struct {
	first  int
	shares []dkg.Share
}

type releasedSection struct {
	keyID      uint64
	lockDigest []byte
	section    []byte
}

// Shares returns the validator's shares for a lock, or nil if it has none. They
// open the lock for anyone: call it only for a batch in committed state.
func (h *Holder) Shares(ctx sdk.Context, lock Lock) []byte {
	h.mu.Lock()
	defer h.mu.Unlock()
	portions, err := h.store.portions(ctx, lock)
	if err != nil {
		h.logOnce("cannot read a batch's threshold keys", err)
		return nil
	}
	digest := lock.digest()
	var sections []byte
	for _, p := range portions {
		if !held(p.key) {
			continue
		}
		if mine := h.holding(ctx, p.key); mine != nil && len(mine.shares) > 0 {
			sections = append(sections, h.section(digest, p, mine)...)
		}
	}
	if sections == nil {
		return nil
	}
	return append(sharesHeader(digest), sections...)
}

func (h *Holder) section(lockDigest []byte, p portion, mine *holding) []byte {
	for _, r := range h.released {
		if r.keyID == p.key.Id && bytes.Equal(r.lockDigest, lockDigest) {
			return r.section
		}
	}
	section := encodeSection(p.key.Id, mine.first, len(mine.shares), p.request.Release(mine.shares))
	if len(h.released) == maxReleased {
		h.released = slices.Delete(h.released, 0, 1)
	}
	h.released = append(h.released, releasedSection{p.key.Id, lockDigest, section})
	return section
}

// holding returns the shares of a held key, or nil. It tries the file again on
// each call, so that restoring a backup needs no restart.
func (h *Holder) holding(ctx sdk.Context, key types.Key) *holding {
	if h.loaded[key.Id] == nil {
		mine, err := h.load(ctx, key)
		if err != nil {
			h.logOnce("this validator has no usable shares of the threshold key, and votes without them: "+
				"if it helped to make this key, restore the file from a backup; if it joined later, wait for the next", err, "key", key.Id)
			return nil
		}
		h.loaded[key.Id] = mine
	}
	return h.loaded[key.Id]
}

// load adds up the qualified dealers' shares, and checks them against the key.
func (h *Holder) load(ctx sdk.Context, key types.Key) (*holding, error) {
	var file shareFile
	if err := h.folder.read(sharePrefix, key.Id, &file, &file.fileHeader); err != nil {
		return nil, err
	}
	dealers, commitments, err := h.store.committee(ctx, key)
	if err != nil {
		return nil, err
	}
	shares, ok := file.sum(dealers)
	if !ok || !dealers.hasSeat(file.FirstShare, len(shares)) || !commitments.Match(file.FirstShare, shares) {
		return nil, fmt.Errorf("%s does not hold shares of this chain's key %d", h.folder.path(sharePrefix, key.Id), key.Id)
	}
	return &holding{first: file.FirstShare, shares: shares}, nil
}

func (f shareFile) sum(dealers members) (total []dkg.Share, ok bool) {
	for dealer, m := range dealers {
		if !qualified(m) {
			continue
		}
		raw, present := f.ByDealer[dealer]
		shares, err := dkg.DecodeShares(raw)
		if total == nil {
			total = make([]dkg.Share, len(shares))
		}
		if !present || err != nil || len(shares) != len(total) {
			return nil, false
		}
		for i := range total {
			total[i].Add(shares[i])
		}
	}
	return total, true
}

// hasSeat reports whether some member holds exactly these shares.
func (ms members) hasSeat(first, count int) bool {
	next := 1
	for _, m := range ms {
		if next == first && int(m.Shares) == count {
			return true
		}
		next += int(m.Shares)
	}
	return false
}
