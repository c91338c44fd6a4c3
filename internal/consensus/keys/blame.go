package keys

import (
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Replaced lists the held keys that a lock needs, other than the live one. Lacking
// lists those of them that the shares cannot open, unless that is so of the live key too.
func (s *Store) Replaced(ctx sdk.Context, lock Lock, shares []Message) (replaced, lacking []uint64, err error) {
	c, err := s.Collect(ctx, lock)
	if err != nil {
		return nil, nil, err
	}
	for _, p := range c.portions {
		if Held(p.Key) && p.Key.Status != types.KeyStatus_KEY_STATUS_LIVE {
			replaced = append(replaced, p.Key.Id)
		}
	}
	for i, offers := range c.offers(shares) {
		id := c.portions[i].Key.Id
		if c.collectors[i] == nil || len(replaced) == 0 {
			continue
		}
		if _, ok := c.collectors[i].Combine(offers); ok {
			continue
		}
		if !slices.Contains(replaced, id) {
			return replaced, nil, nil
		}
		lacking = append(lacking, id)
	}
	return replaced, lacking, nil
}

// Holders returns a test for the validators that were dealt shares of a key that a lock needs.
func (s *Store) Holders(ctx sdk.Context, lock Lock) (func(sdk.ConsAddress) bool, error) {
	var holders Members
	for _, id := range lock.KeyIDs() {
		committee, err := orZero(s.committees.Get(ctx, id))
		if err != nil {
			return nil, err
		}
		holders = append(holders, slices.DeleteFunc(committee.Members, func(m types.KeyMember) bool { return m.Shares == 0 })...)
	}
	return func(address sdk.ConsAddress) bool {
		if len(holders) == 0 {
			return false
		}
		i, err := s.find(ctx, holders, address)
		return err == nil && i >= 0
	}, nil
}
