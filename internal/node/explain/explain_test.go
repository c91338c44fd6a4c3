package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/node/explain"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func containsAll(text string, parts []string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
}

// race has the first node see the loser first, and the others the winner.
func (s *scene) race() (winner, loser []byte) {
	winner, loser = s.Accounts[0].Sign(simnet.Tx{Memo: "x" + strings.Repeat("é", 127)}), s.Accounts[1].Next()
	s.Send(loser, s.Nodes[0])
	s.Send(winner)
	s.Advance(6 * time.Millisecond)
	s.Send(loser, s.Nodes[1:]...)
	return winner, loser
}

func TestMedianShowsWhyARaceWasLost(t *testing.T) {
	s := newScene(t, nil)
	winner, loser := s.race()
	stamps := map[string]int64{}
	for _, n := range s.Nodes {
		stamps[n.String()] = n.Status(loser).StampMs
	}
	if res := s.tx(loser, "pending"); res.StampMs != stamps["node0"] {
		t.Errorf("stamped at %d, and the answer is %v", stamps["node0"], res)
	}
	s.Await(5, winner, loser)
	res := s.tx(loser, "run", "median put it in place 2", "7 ms after "+hash(winner)[:8])
	place, _ := s.Find(loser)
	if res.Height != place.Height || int(res.Index) != place.Index || res.AgreedMs != stamps["node1"] {
		t.Errorf("it ran at %+v, and the answer is %v", place, res)
	}
	rows := res.OrderedBy.Transactions
	if len(rows) != 2 || rows[0].Hash != hash(winner) || rows[0].Signer != s.Accounts[0].Address.String() || !utf8.ValidString(rows[0].Memo) || rows[0].Memo == "" || len(rows[1].Arrivals) != 4 {
		t.Fatalf("rows: %v", rows)
	}
	for _, a := range rows[1].Arrivals {
		node := s.NodeOf(s.BlockAt(res.Height).LastCommit.Votes[a.Report].Validator.Address)
		if a.TimeMs != stamps[node.String()] || (a.Place == 1) != (node.Index == 0) || res.OrderedBy.Reports[a.Report].Moniker == "" {
			t.Errorf("%s stamped it at %d, and its arrival is %v", node, stamps[node.String()], a)
		}
	}
}

func TestAVotingRuleShowsTheGroupAndTheVote(t *testing.T) {
	s := newScene(t, func(p *types.Params) { p.ArrivalRule = "ranked-pairs" })
	winner, loser := s.race()
	s.Await(5, winner, loser)
	if res := s.tx(loser, "run", "75% of the power reported first (against 25%)"); res.Group != 2 || res.Place != 2 || res.AgreedMs != 0 {
		t.Errorf("got %v", res)
	}
}

func TestABlockSaysWhatBecameOfEachReportedTransaction(t *testing.T) {
	s := newScene(t, nil)
	a := s.Accounts
	late := s.Send(a[0].Sign(simnet.Tx{Timeout: s.Now().Add(2 * time.Second)}))
	failing := s.Send(a[1].Sign(simnet.Tx{Msgs: []sdk.Msg{a[1].Pay(a[0], 1<<62)}}))
	lonely := s.Send(a[2].Next(), s.Nodes[0])
	early := s.Send(a[3].Sign(simnet.Tx{Sequence: new(uint64(5))}), s.Nodes[0])
	// Each node stamps another sequence 0, so none is due, and all stamp sequence 1.
	for i, n := range s.Nodes {
		s.Send(a[4].Sign(simnet.Tx{Sequence: new(uint64(0)), Memo: fmt.Sprint(i)}), n)
	}
	behind := s.Send(a[4].Sign(simnet.Tx{Sequence: new(uint64(1))}))
	// The votes are signed well after their reports, so the next block's time is past the timeout.
	for _, v := range s.Block(simnet.Options{}).Votes {
		v.Time = v.Time.Add(time.Second)
	}
	s.Block(simnet.Options{Omit: s.Nodes[3:], Proposer: s.Nodes[0]})

	b, outcomes := s.block(0), map[string]string{}
	for _, row := range b.Transactions {
		outcomes[row.Hash] = row.Outcome
	}
	for tx, want := range map[*[]byte]string{&late: "dropped", &failing: "run", &lonely: "not-due", &early: "", &behind: "held"} {
		if got := outcomes[hash(*tx)]; got != want {
			t.Errorf("an outcome is %q, want %q, in %v", got, want, b.Transactions)
		}
	}
	if absent := slices.IndexFunc(b.Reports, func(r types.ExplainedReport) bool { return r.Flaw != "" }); absent < 0 || !strings.Contains(b.Reports[absent].Flaw, "not in the last commit") {
		t.Errorf("reports: %v", b.Reports)
	}
	s.tx(late, "dropped", "timed out")
	s.tx(lonely, "pending", "too little of the power")
	s.tx(early, "waiting", "earlier sequences")
	s.tx(behind, "held", "earlier sequence outstanding")
	if res := s.tx(failing, "run", "it failed", "insufficient funds"); res.Code == 0 {
		t.Errorf("got %v", res)
	}

	var paged []types.ExplainedTx
	for offset := uint32(0); offset < b.Total+2; offset += 2 {
		part, err := s.service.Block(byGRPC(t), &types.ExplainBlockRequest{Height: b.Height, Offset: offset, Limit: 2})
		if err != nil || len(part.Transactions) > 2 {
			t.Fatal(part, err)
		}
		paged = append(paged, part.Transactions...)
	}
	if fmt.Sprint(paged) != fmt.Sprint(b.Transactions) {
		t.Errorf("the pages add up to %v", paged)
	}
}

func TestAnEarlyEndIsNamed(t *testing.T) {
	s := newScene(t, nil)
	tx := s.Send(s.Accounts[0].Next())
	s.Run(1)
	s.Block(simnet.Options{Edit: func(p *simnet.Proposal) { p.Txs = p.Txs[:1] }})
	s.tx(tx, "pending", "the proposer ended the block early")
}

func TestEitherHashFollowsASealedTransaction(t *testing.T) {
	s := newScene(t, func(p *types.Params) { p.Shuffle, p.Blind = true, true })
	s.AwaitKey()
	a := s.Accounts
	inner, greedy, plain := a[0].Next(), a[1].Next(), s.Send(a[2].Next())
	carrier := s.Send(a[3].Seal(inner, simnet.DefaultGas))
	short := s.Send(a[3].Seal(greedy, simnet.DefaultGas-1))
	garbled := s.Send(a[3].Seal([]byte("no transaction"), simnet.DefaultGas))
	s.tx(carrier, "pending")
	s.Await(5, carrier)
	sealedAt := s.Height()
	if res := s.tx(carrier, "queued", "shares"); res.Hash != "" || res.CarrierHash != hash(carrier) || res.Place != 2 {
		t.Errorf("while sealed: %v", res)
	}
	s.tx(plain, "queued")
	if _, err := s.service.Tx(byGRPC(t), &types.ExplainTxRequest{Hash: hash(inner)}); status.Code(err) != codes.NotFound {
		t.Errorf("the inner hash, while sealed: %v", err)
	}
	s.Await(5, inner, plain)
	for range 2 { // in the block that opens them, and later
		for _, asked := range [][]byte{carrier, inner} {
			res := s.tx(asked, "run", "its carrier in place 2", "permuted")
			if place, _ := s.Find(inner); res.Hash != hash(inner) || res.CarrierHash != hash(carrier) || res.Height != place.Height || res.BeaconRound != uint64(sealedAt) {
				t.Errorf("once opened: %v", res)
			}
		}
		if res := s.tx(plain, "run", "place 1"); res.OrderedBy.Height != sealedAt {
			t.Errorf("the plain one: %v", res)
		}
		s.tx(short, "dropped", "its carrier declared")
		s.tx(greedy, "dropped", "its carrier declared")
		s.tx(garbled, "dropped", "does not decode")
		s.Run(2)
	}

	// A sealed replay is dropped, and the original stays run.
	replay := s.Send(a[3].Seal(inner, simnet.DefaultGas))
	s.Until(10, "the replay's drop", func() bool { return s.Dropped(replay) != "" })
	s.tx(replay, "dropped", "has been used")
	s.tx(inner, "run")
}

func TestAStockChainAndTheFirstBlockAreListed(t *testing.T) {
	s := newScene(t, func(p *types.Params) { p.ArrivalRule = "none" })
	tx := s.Send(s.Accounts[0].Next())
	s.Await(3, tx)
	if res := s.tx(tx, "run", "with no arrival rule"); res.Index != 0 || res.OrderedBy.Ending != "" {
		t.Errorf("got %v", res)
	}
	if b := s.block(1); !strings.Contains(b.Note, "first block") {
		t.Errorf("got %v", b)
	}
	for height, want := range map[int64]codes.Code{-1: codes.InvalidArgument, s.Height() + 1: codes.NotFound} {
		if _, err := s.service.Block(byGRPC(t), &types.ExplainBlockRequest{Height: height}); status.Code(err) != want {
			t.Errorf("height %d: %v", height, err)
		}
	}
	for text, want := range map[string]codes.Code{"": codes.InvalidArgument, "' OR tx.height>'0": codes.InvalidArgument, hash(nil): codes.NotFound, "0x" + strings.ToLower(hash(tx)): codes.OK} {
		if _, err := s.service.Tx(byGRPC(t), &types.ExplainTxRequest{Hash: text}); status.Code(err) != want {
			t.Errorf("hash %q: %v", text, err)
		}
	}
}

func TestALightCarrierIsFoundByEitherHash(t *testing.T) {
	s := newScene(t, func(p *types.Params) { p.Blind = true })
	s.AwaitKey()
	deposit, open := s.Accounts[0].Open(simnet.LightFee, nil)
	s.Await(4, s.Send(open))
	inner := s.Accounts[1].Next()
	carrier := s.Send(deposit.Seal(inner, nil))
	s.tx(carrier, "pending")
	s.Run(2)
	s.tx(carrier, "queued")
	s.Await(2, inner)
	for _, restarted := range []bool{false, true} {
		if first := s.Nodes[0]; restarted {
			s.Run(1)
			first.Restart()
			s.service = explain.New(first.App.BaseApp, s.comet, first.Parts().Chain, first.Log())
		}
		for _, tx := range [][]byte{carrier, inner} {
			if res := s.tx(tx, "run"); res.Hash != hash(inner) || res.CarrierHash != hash(carrier) || res.Place != 1 {
				t.Errorf("got %v", res)
			}
		}
	}
}
