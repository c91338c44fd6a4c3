package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/release"
)

// A Collection keeps the good shares for one lock, in one node's memory. Which
// ones it has makes no difference to the proof. It is safe for concurrent use.
type Collection struct {
	lock     Lock
	header   []byte
	portions []Portion
	// collectors has nil for each portion whose key was not held.
	collectors []*release.Collector
}

// Collect starts an empty collection.
func (s *Store) Collect(ctx sdk.Context, lock Lock) (*Collection, error) {
	portions, err := s.Portions(ctx, lock)
	if err != nil {
		return nil, err
	}
	c := &Collection{lock: lock, header: SharesHeader(lock.Digest()), portions: portions, collectors: make([]*release.Collector, len(portions))}
	for i, p := range portions {
		if !Held(p.Key) {
			continue
		}
		_, public, err := s.Committee(ctx, p.Key)
		if err != nil {
			return nil, err
		}
		c.collectors[i] = p.Request.Collect(public)
	}
	return c, nil
}

// Wants reports whether a holder's shares, if good, would help. It does no arithmetic.
func (c *Collection) Wants(shares []byte) bool {
	offers, _ := readSections(c.header, c.portions, shares)
	for i, offer := range offers {
		if c.collectors[i] != nil && c.collectors[i].Wants(offer) {
			return true
		}
	}
	return false
}

// Add keeps a holder's shares if every byte is right, and reports whether it is.
// Were a part kept, a peer could spoil the rest of a message to stop the true
// one from being wanted, and so from being relayed.
func (c *Collection) Add(shares []byte) bool {
	offers, whole := readSections(c.header, c.portions, shares)
	if !whole {
		return false
	}
	var keeps []func()
	for i, offer := range offers {
		if len(offer.Rows) == 0 {
			continue
		}
		if c.collectors[i] == nil {
			return false
		}
		keep, ok := c.collectors[i].Check(offer)
		if !ok {
			return false
		}
		keeps = append(keeps, keep)
	}
	for _, keep := range keeps {
		keep()
	}
	return true
}

// offers sorts shares by portion.
func (c *Collection) offers(more []Message) [][]release.Offer {
	offers := make([][]release.Offer, len(c.portions))
	for _, msg := range more {
		sections, _ := readSections(c.header, c.portions, msg.Payload)
		for i, offer := range sections {
			offers[i] = append(offers[i], offer)
		}
	}
	return offers
}

// Prove turns a collection, and more shares that nobody has checked, into the
// proof that Open reads, or reports that too few are good. A lock that needs
// nothing has an empty proof.
func (s *Store) Prove(ctx sdk.Context, c *Collection, more []Message) (proof []byte, ok bool, err error) {
	offers, ok := c.offers(more), true
	for i, id := range c.lock.KeyIDs() {
		// The key may have been lost since the collection began.
		key, err := s.Key(ctx, id)
		switch {
		case err != nil:
			return nil, false, err
		case !Held(key):
		case c.collectors[i] == nil: // A genesis file can name a key before it is made.
			return s.Combine(ctx, c.lock, more)
		default:
			part, enough := c.collectors[i].Combine(offers[i])
			proof, ok = append(proof, part...), ok && enough
		}
	}
	if !ok {
		return nil, false, nil
	}
	return proof, true, nil
}

// Combine is Prove from these shares alone.
func (s *Store) Combine(ctx sdk.Context, lock Lock, shares []Message) (proof []byte, ok bool, err error) {
	c, err := s.Collect(ctx, lock)
	if err != nil {
		return nil, false, err
	}
	return s.Prove(ctx, c, shares)
}
