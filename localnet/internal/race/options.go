package race

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fairorder/fairchain/localnet/internal/contest"
)

const (
	maxPrizes = 10_000 // in one run
	maxTrades = 500
	sides     = 2 // of a pool
)

// Options describe a run. Defaults gives usable ones.
type Options struct {
	Attack contest.Attack
	// Market makes each race a trade in a pool of its own, whose sides are the prizes.
	Market   bool
	Races    int
	Interval time.Duration
	// Prizes is how many each victim chooses from.
	Prizes int
	// Seed deals the victims' choices and the attacker's guesses. Runs that share it are paired.
	Seed uint64
	// FirstHop makes victims send through the attacker, not to an honest node.
	FirstHop bool
	// Plain keeps victims from sealing on a chain that is blind.
	Plain bool
	// From funds the players. If it is empty an account that can afford it does.
	From     string
	Progress func(format string, args ...any)
}

// Defaults returns the options of one kind of race.
func Defaults(attack contest.Attack, market, firstHop bool) Options {
	o := Options{
		Attack: attack, Market: market, FirstHop: firstHop, Races: 100, Prizes: 1,
		Interval: 150 * time.Millisecond, Seed: rand.Uint64(), Progress: func(string, ...any) {},
	}
	switch {
	case attack.Opens(): // one race for each of the attacker's turns
		o.Races, o.Prizes = 16, sides
	case market || attack != contest.Answer:
		o.Races, o.Prizes = 32, sides
	case firstHop:
		o.Races, o.Prizes = 50, 8
	}
	return o
}

// Guessing returns the same races against an attacker that only guesses.
func (o Options) Guessing() Options {
	o.Attack, o.FirstHop = contest.Guess, false
	return o
}

// Validate refuses options that describe no run, in the words of the flags.
func (o Options) Validate() error {
	switch {
	case !slices.Contains(contest.Attacks, o.Attack):
		return fmt.Errorf("unknown --attack %q: use one of %v", o.Attack, contest.Attacks)
	case o.Races < 1 || o.Prizes < 1 || o.Races > maxPrizes/o.Prizes:
		return fmt.Errorf("--races %d with --prizes %d is out of range: each must be 1 or more, and their product at most %d", o.Races, o.Prizes, maxPrizes)
	case o.Interval < 0 || o.Interval > time.Minute:
		return errors.New("--interval is out of range: use 0 to 1m")
	case o.Market && o.Prizes != sides:
		return errors.New("the prizes of --market are a pool's two sides: leave out --prizes")
	case o.Market && o.Races > maxTrades:
		return fmt.Errorf("--races %d is too many pools for --market: use at most %d", o.Races, maxTrades)
	}
	return nil
}

// hand is what chance decides of one race, as indexes of prizes.
type hand struct{ choice, guess int }

// deal gives the same first hands however many are asked for. In a market, every
// four races have each pair of choice and guess once, so that luck cancels out.
func (o Options) deal() (hands []hand) {
	random := rand.New(rand.NewPCG(o.Seed, 0))
	for len(hands) < o.Races {
		if !o.Market {
			hands = append(hands, hand{choice: random.IntN(o.Prizes), guess: random.IntN(o.Prizes)})
			continue
		}
		for _, pair := range random.Perm(sides * sides) {
			hands = append(hands, hand{choice: pair / sides, guess: pair % sides})
		}
	}
	return hands[:o.Races]
}
