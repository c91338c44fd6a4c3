package race

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// stragglerBlocks is how long after the last victim an answer may still come.
const stragglerBlocks = 4

// record is what the blocks say about the races.
type record struct {
	victims map[*table]*Move
	// moves are both players', in the order of the chain.
	moves map[*table][]*Move
	// taken is the height at which a transaction ran or joined the queue.
	taken   map[rpc.Hash]int64
	reports map[string][]rpc.Report // by consensus address
	last    int64
}

func (r *run) judge(ctx context.Context, from int64) (Result, error) {
	rec, err := r.read(ctx, from)
	if err != nil {
		return Result{}, err
	}
	result := Result{
		Rule: r.params.ArrivalRule, Shuffle: r.params.Shuffle, Blind: r.params.Blind,
		Attacker: r.attackerName(), Attack: r.Attack, FirstHop: r.FirstHop, Sealed: r.sealer != nil, Prizes: r.Prizes,
		FirstHeight: from + 1, LastHeight: rec.last, seed: r.Seed,
	}
	// No report names a claim that was sealed.
	if r.params.Rule() == ordering.Median && !r.params.Shuffle && r.Attack != contest.OpenerTimeout {
		result.ByArrival = map[Arrival]*Tally{}
		for _, arrival := range Arrivals {
			result.ByArrival[arrival] = &Tally{}
		}
	}
	outcomes := r.client.Outcomes()
	for _, t := range r.tables {
		race, err := rec.race(ctx, outcomes, t)
		if err != nil {
			return Result{}, err
		}
		if t.control && !race.Victim.succeeded {
			return Result{}, fmt.Errorf("the trade that nobody attacked failed: see `fairchaind query tx %s`", race.Victim.Hash)
		} else if t.control {
			continue
		}
		if result.ByArrival != nil {
			race.Arrival, race.Stamps = r.arrival(rec, t, race.Answer)
		}
		result.add(race)
	}
	return result, nil
}

// race says who was first to the prize that the victim chose.
func (rec *record) race(ctx context.Context, outcomes *rpc.Outcomes, t *table) (Race, error) {
	race := Race{Winner: "nobody", Victim: rec.victims[t]}
	for _, move := range rec.moves[t] {
		result, err := outcomes.At(ctx, move.Place)
		if err != nil {
			return race, err
		}
		move.succeeded = result.Err() == nil
		first, player := move.succeeded && move.prize == race.Victim.prize && race.Winner == "nobody", "victim"
		if move != race.Victim {
			if player = "attacker"; race.Answer == nil || first || move.succeeded && !race.Answer.succeeded {
				race.Answer = move
			}
		}
		if first {
			race.Winner = player
		}
	}
	return race, nil
}

func (r *run) arrival(rec *record, t *table, answer *Move) (Arrival, []Stamps) {
	if answer == nil {
		return Unknown, nil
	}
	var honest []Stamps
	for _, node := range r.home.Nodes {
		if node.Byzantine == "" {
			s := stamps(rec.reports[node.Consensus], t.sent, answer.Hash, min(rec.taken[t.sent], rec.taken[answer.Hash]))
			s.Node = node.Name
			honest = append(honest, s)
		}
	}
	return classify(honest), honest
}

// read follows the chain until every race has ended. It starts one block early,
// for the roster by which the first reports are read.
func (r *run) read(ctx context.Context, from int64) (*record, error) {
	rec := &record{victims: map[*table]*Move{}, moves: map[*table][]*Move{}, taken: map[rpc.Hash]int64{}, reports: map[string][]rpc.Report{}}
	tableOf := map[string]*table{}
	for _, t := range r.tables {
		for _, prize := range t.prizes {
			tableOf[prize] = t
		}
	}
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	reader, stragglers := rpc.EvidenceReader{Params: r.params}, stragglerBlocks
	err := r.client.Follow(ctx, from, func(block rpc.Block) bool {
		rec.noteEvidence(block, reader.Read(block))
		r.noteClaims(rec, block, tableOf)
		if len(rec.victims) == len(r.tables) {
			stragglers--
		}
		return stragglers > 0 && slices.ContainsFunc(r.tables, rec.open)
	})
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("%d of %d victims' claims are in no block after two minutes: check `fairchaind localnet status`", len(r.tables)-len(rec.victims), len(r.tables))
	}
	return rec, err
}

// open reports whether a player of the table has yet to be seen.
func (rec *record) open(t *table) bool {
	return rec.victims[t] == nil || len(rec.moves[t]) < 2 && !t.control
}

func (rec *record) noteEvidence(block rpc.Block, evidence rpc.Evidence) {
	rec.last = block.Height
	for _, report := range evidence.Reports {
		rec.reports[report.Validator] = append(rec.reports[report.Validator], report)
	}
	for _, tx := range slices.Concat(block.Txs, evidence.Queued) {
		if hash := rpc.HashOf(tx); rec.taken[hash] == 0 {
			rec.taken[hash] = block.Height
		}
	}
}

func (r *run) noteClaims(rec *record, block rpc.Block, tableOf map[string]*table) {
	var proposer string
	for _, node := range r.home.Nodes {
		if node.Consensus == block.Proposer {
			proposer = node.Name
		}
	}
	for i, tx := range block.Txs {
		claim, _ := contest.ReadClaim(tx)
		t := tableOf[claim.Prize]
		if t == nil {
			continue
		}
		move := &Move{Place: rpc.Place{Height: block.Height, Index: i}, Hash: rpc.HashOf(tx), Proposer: proposer, prize: claim.Prize}
		if claim.Player == t.victim.Address.String() {
			if rec.victims[t] != nil {
				continue
			}
			rec.victims[t] = move
		}
		rec.moves[t] = append(rec.moves[t], move)
	}
}
