package release

import (
	"maps"
	"slices"
	"sync"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// An Offer claims to be what a holder released for its shares, numbered from First.
type Offer struct {
	First int
	Rows  []byte
}

// A Collector keeps the good shares for a request, up to the key's threshold,
// whenever and however they come. It is safe for concurrent use.
type Collector struct {
	request *Request
	public  *PublicShares
	check   func() checker

	mu    sync.Mutex
	good  map[int]row
	proof []byte
}

// Collect starts collecting shares of the key with these public shares.
func (r *Request) Collect(public *PublicShares) *Collector {
	return &Collector{request: r, public: public, check: sync.OnceValue(r.checker), good: map[int]row{}}
}

// Wants reports whether an offer, if good, would bring the threshold nearer. It does no arithmetic.
func (c *Collector) Wants(offer Offer) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.good) < c.request.key.Threshold && c.addsTo(c.good, offer)
}

func (c *Collector) addsTo(rows map[int]row, offer Offer) bool {
	for i := range c.request.count(offer) {
		if rows[offer.First+i] == nil {
			return true
		}
	}
	return false
}

// Add keeps an offer's shares if all of them are good, and reports whether they are.
func (c *Collector) Add(offer Offer) bool {
	keep, ok := c.Check(offer)
	if ok {
		keep()
	}
	return ok
}

// Check is Add, with the keeping left to the caller.
func (c *Collector) Check(offer Offer) (keep func(), ok bool) {
	rows, ok := c.request.decode(offer)
	if !ok || !c.holds(offer, rows) {
		return nil, false
	}
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.fill(c.good, offer.First, rows)
	}, true
}

// holds checks an offer's rows against their public shares, in one equation.
func (c *Collector) holds(offer Offer, rows []row) bool {
	sealing, beacon := make([]curve.G1, len(rows)), make([]curve.G2, len(rows))
	for i := range rows {
		if sealing[i] = c.public.sealing(offer.First + i); c.request.signs {
			beacon[i] = c.public.beacon(offer.First + i)
		}
	}
	if len(rows) == 1 {
		return c.check()(rows[0], sealing[0], beacon[0])
	}
	weights := curve.Coefficients(len(rows), "release/rows", curve.Uint64(offer.First), offer.Rows)
	return c.check()(weigh(weights, rows), curve.Combine1(weights, sealing), curve.Combine2(weights, beacon))
}

func (c *Collector) fill(kept map[int]row, first int, rows []row) {
	for i, points := range rows {
		if kept[first+i] == nil && len(kept) < c.request.key.Threshold {
			kept[first+i] = points
		}
	}
}

// Combine returns the request's proof, or false if too few of the kept and
// offered shares are good.
//
// It first trusts the offers and checks only their combination. Only if that
// fails does it check them one by one, and keep the good ones for next time.
func (c *Collector) Combine(offers []Offer) (proof []byte, ok bool) {
	c.mu.Lock()
	proof = c.proof
	c.mu.Unlock()
	if proof != nil {
		return proof, true
	}
	whole := c.interpolate(offers)
	if whole == nil {
		for _, offer := range offers {
			if c.Wants(offer) {
				c.Add(offer)
			}
		}
		if whole = c.interpolate(nil); whole == nil {
			return nil, false
		}
	}
	r := c.request
	if r.signs {
		proof = curve.Encode1(whole[r.batch.Chunks()])
	}
	proof = slices.Clip(append(proof, r.batch.Open(whole[:r.batch.Chunks()])...))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.proof = proof
	return proof, true
}

// interpolate returns the whole secret's row, or nil if the first shares to hand do not give it.
func (c *Collector) interpolate(offers []Offer) row {
	c.mu.Lock()
	picked := maps.Clone(c.good)
	c.mu.Unlock()
	key := c.request.key
	for _, offer := range offers {
		if len(picked) >= key.Threshold || !c.addsTo(picked, offer) {
			continue
		}
		if rows, ok := c.request.decode(offer); ok {
			c.fill(picked, offer.First, rows)
		}
	}
	if len(picked) < max(key.Threshold, 1) {
		return nil
	}
	numbers := slices.Sorted(maps.Keys(picked))
	rows := make([]row, len(numbers))
	for i, number := range numbers {
		rows[i] = picked[number]
	}
	if whole := weigh(curve.Lagrange(numbers), rows); c.check()(whole, key.Sealing, key.Beacon) {
		return whole
	}
	return nil
}
