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
	victims, answers map[*table]*Move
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
		Attacker: r.attackerName, FirstHop: r.FirstHop, Sealed: r.sealer != nil, Prizes: r.Prizes,
		FirstHeight: from + 1, LastHeight: rec.last,
	}
	if r.params.Rule() == ordering.Median && !r.params.Shuffle {
		result.ByArrival = map[Arrival]*Tally{}
		for _, arrival := range Arrivals {
			result.ByArrival[arrival] = &Tally{}
		}
	}
	outcomes := r.client.Outcomes()
	for _, t := range r.tables {
		race := Race{Victim: rec.victims[t], Answer: rec.answers[t]}
		if race.Winner, err = winner(ctx, outcomes, race); err != nil {
			return Result{}, err
		}
		if result.ByArrival != nil {
			race.Arrival, race.Stamps = r.arrival(rec, t)
		}
		result.add(race)
	}
	return result, nil
}

// winner says who got the prize that the victim chose.
func winner(ctx context.Context, outcomes *rpc.Outcomes, race Race) (string, error) {
	for name, move := range map[string]*Move{"victim": race.Victim, "attacker": race.Answer} {
		if move == nil || move.prize != race.Victim.prize {
			continue
		}
		if result, err := outcomes.At(ctx, move.Place); err != nil || result.Err() == nil {
			return name, err
		}
	}
	return "nobody", nil
}

func (r *run) arrival(rec *record, t *table) (Arrival, []Stamps) {
	answer := rec.answers[t]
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
	rec := &record{map[*table]*Move{}, map[*table]*Move{}, map[rpc.Hash]int64{}, map[string][]rpc.Report{}, 0}
	tableOf := map[string]*table{}
	for _, t := range r.tables {
		for _, prize := range t.prizes {
			tableOf[prize.Address.String()] = t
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
		return stragglers > 0 && len(rec.victims)+len(rec.answers) < 2*len(r.tables)
	})
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("%d of %d victims' claims are in no block after two minutes: check `fairchaind localnet status`", len(r.tables)-len(rec.victims), len(r.tables))
	}
	return rec, err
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
		moves := rec.answers
		if claim.Player == t.victim.Address.String() {
			moves = rec.victims
		}
		if moves[t] == nil {
			moves[t] = &Move{rpc.Place{Height: block.Height, Index: i}, rpc.HashOf(tx), proposer, claim.Prize}
		}
	}
}
