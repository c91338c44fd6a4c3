package keyholder

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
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
	section    func() []byte
}

// Shares returns the validator's shares for a lock, or nil if it has none. They
// open the lock for anyone: call it only for a batch in committed state.
func (h *Holder) Shares(ctx sdk.Context, lock keys.Lock) []byte {
	return h.prepare(ctx, lock, h.holding)()
}

// Prepare is Shares in two steps: the function that it returns does the
// arithmetic, and reads no state. It logs no lack of shares, as any node may call it.
func (h *Holder) Prepare(ctx sdk.Context, lock keys.Lock) func() []byte {
	return h.prepare(ctx, lock, func(ctx sdk.Context, key types.Key) *holding {
		mine, _ := h.loadOnce(ctx, key)
		return mine
	})
}

func (h *Holder) prepare(ctx sdk.Context, lock keys.Lock, find func(sdk.Context, types.Key) *holding) func() []byte {
	h.mu.Lock()
	defer h.mu.Unlock()
	portions, err := h.store.Portions(ctx, lock)
	if err != nil {
		h.logOnce("cannot read a batch's threshold keys", err)
	}
	digest := lock.Digest()
	var sections []func() []byte
	for _, p := range portions {
		if !keys.Held(p.Key) {
			continue
		}
		if mine := find(ctx, p.Key); mine != nil && len(mine.shares) > 0 {
			sections = append(sections, h.section(digest, p, mine))
		}
	}
	return func() []byte {
		if sections == nil {
			return nil
		}
		shares := keys.SharesHeader(digest)
		for _, section := range sections {
			shares = append(shares, section()...)
		}
		return shares
	}
}

// section is worked out once, whether gossip or a vote asks first.
func (h *Holder) section(lockDigest []byte, p keys.Portion, mine *holding) func() []byte {
	for _, r := range h.released {
		if r.keyID == p.Key.Id && bytes.Equal(r.lockDigest, lockDigest) {
			return r.section
		}
	}
	section := sync.OnceValue(func() []byte {
		return keys.EncodeSection(p.Key.Id, mine.first, len(mine.shares), p.Request.Release(mine.shares))
	})
	if len(h.released) == maxReleased {
		h.released = slices.Delete(h.released, 0, 1)
	}
	h.released = append(h.released, releasedSection{keyID: p.Key.Id, lockDigest: lockDigest, section: section})
	return section
}

// holding returns the shares of a held key, or logs why there are none.
func (h *Holder) holding(ctx sdk.Context, key types.Key) *holding {
	mine, err := h.loadOnce(ctx, key)
	if err != nil {
		h.logOnce("this validator has no usable shares of the threshold key, and votes without them: "+
			"if it helped to make this key, restore the file from a backup; if it joined later, wait for the next", err, "key", key.Id)
	}
	return mine
}

// loadOnce tries the file again after each failure, so that restoring a backup needs no restart.
func (h *Holder) loadOnce(ctx sdk.Context, key types.Key) (*holding, error) {
	if h.loaded[key.Id] == nil {
		mine, err := h.load(ctx, key)
		if err != nil {
			return nil, err
		}
		h.loaded[key.Id] = mine
	}
	return h.loaded[key.Id], nil
}

// load adds up the qualified dealers' shares, and checks them against the key.
func (h *Holder) load(ctx sdk.Context, key types.Key) (*holding, error) {
	var file shareFile
	if err := h.folder.read(sharePrefix, key.Id, &file, &file.fileHeader); err != nil {
		return nil, err
	}
	dealers, commitments, err := h.store.Committee(ctx, key)
	if err != nil {
		return nil, err
	}
	shares, ok := file.sum(dealers)
	if !ok || !hasSeat(dealers, file.FirstShare, len(shares)) || !commitments.Match(file.FirstShare, shares) {
		return nil, fmt.Errorf("%s does not hold shares of this chain's key %d", h.folder.path(sharePrefix, key.Id), key.Id)
	}
	return &holding{first: file.FirstShare, shares: shares}, nil
}

func (f shareFile) sum(dealers keys.Members) (total []dkg.Share, ok bool) {
	for dealer, m := range dealers {
		if !keys.Qualified(m) {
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
func hasSeat(ms keys.Members, first, count int) bool {
	next := 1
	for _, m := range ms {
		if next == first && int(m.Shares) == count {
			return true
		}
		next += int(m.Shares)
	}
	return false
}
