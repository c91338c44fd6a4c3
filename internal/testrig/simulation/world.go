package simulation

import (
	"fmt"
	"slices"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/sdkline"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// keyBlocks is about how long the first key takes.
const keyBlocks = 4

// world is what a seed fixes before the first block. Each seed has only some
// kinds of fault, and so has enough of those to do harm.
type world struct {
	config simnet.Config
	params types.Params
	block  cmttypes.BlockParams
	faulty []int
	blocks int
	// latency is the longest delay of a link.
	latency time.Duration
	// load is the most honest transactions in a block's time.
	load    int
	patient bool
	classes bool

	// These are chances in a hundred, for each round or block.
	failedRounds, lostVotes, partitions, restarts, skews, motions, stakeChanges, hostility int
	// drought is the height from which, for a while, no validator sends shares.
	drought int64

	voteFaults     []voteFault
	proposalFaults []proposalFault
	attacks        []attack
}

func (w world) String() string {
	return fmt.Sprintf("powers %v, faulty %v, app mempool %t, %v, %+v, votes %v, proposals %v, clients %v",
		w.config.Powers, w.faulty, w.config.AppMempool, &w.params, w.block, w.voteFaults, w.proposalFaults, w.attacks)
}

func (s *sim) drawWorld(seed uint64) world {
	d := s.dice
	w := world{
		blocks: d.between(9, 17), load: pick(d, 1, 2, 2, 4), patient: d.chance(1),
		latency:      pick[time.Duration](d, 5, 100, 100, 400, 1500) * time.Millisecond,
		failedRounds: pick(d, 0, 5, 25), lostVotes: pick(d, 0, 20, 60), partitions: pick(d, 0, 0, 15), restarts: pick(d, 0, 0, 0, 8),
		skews: pick(d, 0, 0, 15), motions: pick(d, 0, 15, 30), stakeChanges: pick(d, 0, 0, 30), hostility: pick(d, 0, 25, 25, 50),
		voteFaults: some(d, 30, voteFaults), proposalFaults: some(d, 30, proposalFaults), attacks: some(d, 25, attacks),
	}
	w.config = simnet.Config{Seed: seed, Accounts: accounts, AppMempool: d.chance(50) && sdkline.AppMempool, PoolTxs: pick(d, 5000, 5000, 5000, 25)}
	w.config.Powers, w.faulty = s.drawValidators()
	if w.stakeChanges > 0 && d.chance(40) {
		w.config.Powers = append(w.config.Powers, 0)
	}
	// Honest nodes ask a price, and faulty ones none.
	w.config.PayFees, w.config.Deposits = true, []int64{1 << 40, 2 * simnet.LightFee}
	for i := range w.config.Powers {
		w.config.GasPrices = append(w.config.GasPrices, map[bool]string{false: "0.025ufair"}[slices.Contains(w.faulty, i)])
	}
	// Any sixteen seeds in a row start under all sixteen combinations.
	w.params, w.block = s.drawParams(seed*5%16), s.drawBlock(len(w.config.Powers))
	if w.params.Keyed() {
		w.blocks += keyBlocks
		if d.chance(5) {
			w.drought, w.blocks = int64(d.between(8, 12)), 30
		}
	}
	if seed%3 == 1 {
		w.addClasses()
	}
	w.config.Params = func(p *types.Params) { *p = w.params }
	w.config.Consensus = func(p *cmttypes.ConsensusParams) { p.Block, p.Evidence.MaxBytes = w.block, 4096 }
	return w
}

// drawValidators makes as much of the power faulty as it may, in most seeds.
func (s *sim) drawValidators() (powers []int64, faulty []int) {
	var total, bad int64
	count := pick(s.dice, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 7)
	equal := s.chance(40) && count > 3 // of three equals, none could be faulty
	for range count {
		power := int64(100)
		if !equal {
			power = int64(s.between(50, 150))
		}
		powers, total = append(powers, power), total+power
	}
	if s.chance(15) {
		return powers, nil
	}
	for _, i := range s.Perm(len(powers)) {
		if 3*(bad+powers[i]) < total {
			faulty, bad = append(faulty, i), bad+powers[i]
		}
	}
	return powers, faulty
}

func (s *sim) drawParams(combination uint64) types.Params {
	p := types.DefaultParams()
	p.ArrivalRule = []string{"median", "themis", "ranked-pairs", "none"}[combination%4]
	p.Shuffle, p.Blind = combination&4 != 0, combination&8 != 0
	p.RevealTimeout = uint32(pick(s.dice, 5, 5, 8, 20))
	if s.chance(70) {
		p.MaxReportBytes, p.MaxWantedBytes = 1024, uint32(pick(s.dice, 512, 512, 4096))
		p.MaxReportTxs, p.MaxVotingTxs = uint32(pick(s.dice, 16, 16, 64)), uint32(pick(s.dice, 16, 16, 64))
		p.Patience, p.MaxSealedTxs = uint32(s.between(1, 3)), uint32(pick(s.dice, 1, 2, 16))
	}
	return p
}

// drawBlock mostly gives the smallest limits that the chain allows.
func (s *sim) drawBlock(validators int) cmttypes.BlockParams {
	consensus := cmttypes.DefaultConsensusParams().ToProto()
	keyed := types.DefaultParams()
	keyed.Shuffle = true
	for consensus.Block.MaxBytes = 32 << 10; state.NewLimits(keyed, consensus, validators).TooSmall != nil; {
		consensus.Block.MaxBytes += 1 << 10
	}
	return cmttypes.BlockParams{
		MaxBytes: pick(s.dice, consensus.Block.MaxBytes, consensus.Block.MaxBytes, 2*consensus.Block.MaxBytes, 8<<20),
		MaxGas:   pick[int64](s.dice, 1_000_000, 1_000_000, 3_000_000, -1),
	}
}
