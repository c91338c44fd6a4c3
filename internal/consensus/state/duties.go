package state

import (
	"bytes"
	"context"
	"errors"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// expiredPerBlock bounds the work of a block after the window has been shortened.
const expiredPerBlock = 16

// Duties counts what validators have missed.
//
// A proposer can make any validator look silent, by leaving its extension out. So
// misses gather over a round, and count only if proposers with over a third of
// the power show them. One of those is honest.
type Duties struct {
	round collections.Item[types.DutyRound]
	// confirmed has the window's misses by height, and totals their sums by operator.
	confirmed collections.Map[int64, types.MissList]
	totals    collections.Map[string, types.Misses]
}

func newDuties(cdc codec.BinaryCodec, sb *collections.SchemaBuilder) *Duties {
	prefix := collections.NewPrefix[int]
	return &Duties{
		round:     collections.NewItem(sb, prefix(0x20), "duty_round", codec.CollValue[types.DutyRound](cdc)),
		confirmed: collections.NewMap(sb, prefix(0x21), "misses", collections.Int64Key, codec.CollValue[types.MissList](cdc)),
		totals:    collections.NewMap(sb, prefix(0x22), "miss_totals", collections.StringKey, codec.CollValue[types.Misses](cdc)),
	}
}

// Accuse adds a block's misses, by consensus address in hex, to the round. If that
// ends the round, it returns those that count.
func (d *Duties) Accuse(ctx sdk.Context, proposer []byte, votes []abci.VoteInfo, misses []types.Misses) (confirmed []types.Misses, err error) {
	round, err := orZero(ctx, d.round)
	if err != nil {
		return nil, err
	}
	accuser := slices.IndexFunc(round.Proposers, func(p []byte) bool { return bytes.Equal(p, proposer) })
	if accuser < 0 {
		accuser, round.Proposers = len(round.Proposers), append(round.Proposers, proposer)
	}
	for _, m := range misses {
		// Each duty has its own accusers, or a true miss of one would confirm a false one of another.
		for _, one := range []types.Misses{{Reports: m.Reports}, {Shares: m.Shares}, {Openings: m.Openings}} {
			if one != (types.Misses{}) {
				one.Validator, one.Blocks = m.Validator, m.Blocks
				round.Suspects = accuse(round.Suspects, one, uint32(accuser))
			}
		}
	}

	powers, total, proposed := map[string]int64{}, int64(0), int64(0)
	for _, vote := range votes {
		powers[string(vote.Validator.Address)], total = vote.Validator.Power, total+vote.Validator.Power
	}
	for _, p := range round.Proposers {
		proposed += powers[string(p)]
	}
	// The counts bound a round whose validators keep changing.
	if 3*proposed <= 2*total && len(round.Proposers)+len(round.Suspects) <= 6*len(votes) {
		return nil, d.round.Set(ctx, round)
	}
	for _, suspect := range round.Suspects {
		var power int64
		for _, i := range suspect.Accusers {
			power += powers[string(round.Proposers[i])]
		}
		// A proposer's own block is proof enough that it left a batch shut.
		if 3*power > total || suspect.Misses.Openings > 0 {
			confirmed = merge(confirmed, suspect.Misses)
		}
	}
	return confirmed, d.round.Remove(ctx)
}

func accuse(suspects []types.Suspect, m types.Misses, accuser uint32) []types.Suspect {
	i := slices.IndexFunc(suspects, func(s types.Suspect) bool {
		return s.Misses.Validator == m.Validator && (s.Misses.Reports > 0) == (m.Reports > 0) && (s.Misses.Shares > 0) == (m.Shares > 0)
	})
	if i < 0 {
		i, suspects = len(suspects), append(suspects, types.Suspect{})
	}
	if suspects[i].Misses = sum(suspects[i].Misses, m); !slices.Contains(suspects[i].Accusers, accuser) {
		suspects[i].Accusers = append(suspects[i].Accusers, accuser)
	}
	return suspects
}

// merge takes a validator's misses of different duties in one round to be in the same blocks.
func merge(misses []types.Misses, m types.Misses) []types.Misses {
	i := slices.IndexFunc(misses, func(other types.Misses) bool { return other.Validator == m.Validator })
	if i < 0 {
		return append(misses, m)
	}
	blocks := max(misses[i].Blocks, m.Blocks)
	misses[i] = sum(misses[i], m)
	misses[i].Blocks = blocks
	return misses
}

// Count adds confirmed misses, by operator address, to the window.
func (d *Duties) Count(ctx sdk.Context, misses []types.Misses) error {
	for _, m := range misses {
		total, err := d.Total(ctx, m.Validator)
		if err != nil {
			return err
		}
		if err := d.totals.Set(ctx, m.Validator, sum(total, m)); err != nil {
			return err
		}
	}
	return d.confirmed.Set(ctx, ctx.BlockHeight(), types.MissList{Misses: misses})
}

// Total is what an operator has missed in the window.
func (d *Duties) Total(ctx context.Context, operator string) (types.Misses, error) {
	total, err := d.totals.Get(ctx, operator)
	if errors.Is(err, collections.ErrNotFound) {
		return types.Misses{Validator: operator}, nil
	}
	return total, err
}

// Forgive starts an operator's count afresh.
func (d *Duties) Forgive(ctx context.Context, operator string) error {
	return d.totals.Remove(ctx, operator)
}

func (d *Duties) expire(ctx sdk.Context, window uint32) error {
	var heights []int64
	var misses []types.Misses
	old := new(collections.Range[int64]).EndInclusive(ctx.BlockHeight() - int64(window))
	err := d.confirmed.Walk(ctx, old, func(height int64, list types.MissList) (bool, error) {
		heights, misses = append(heights, height), append(misses, list.Misses...)
		return len(heights) == expiredPerBlock, nil
	})
	for _, height := range heights {
		err = errors.Join(err, d.confirmed.Remove(ctx, height))
	}
	for _, m := range misses {
		total, getErr := d.Total(ctx, m.Validator)
		if total = less(total, m); total.Blocks == 0 {
			err = errors.Join(err, getErr, d.totals.Remove(ctx, m.Validator))
		} else {
			err = errors.Join(err, getErr, d.totals.Set(ctx, m.Validator, total))
		}
	}
	return err
}

func sum(a, b types.Misses) types.Misses {
	return types.Misses{Validator: b.Validator, Reports: a.Reports + b.Reports, Shares: a.Shares + b.Shares, Openings: a.Openings + b.Openings, Blocks: a.Blocks + b.Blocks}
}

// less stops at zero, since a total may have been forgiven.
func less(a, b types.Misses) types.Misses {
	minus := func(x, y uint32) uint32 { return x - min(x, y) }
	return types.Misses{
		Validator: a.Validator, Reports: minus(a.Reports, b.Reports), Shares: minus(a.Shares, b.Shares),
		Openings: minus(a.Openings, b.Openings), Blocks: minus(a.Blocks, b.Blocks),
	}
}
