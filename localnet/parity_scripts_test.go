package localnet_test

import (
	"encoding/base64"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// A script is what one client does at one node, with accounts of its own.
type script struct {
	name string
	play func(*player)
}

// The rows of the table in docs/wallets.md, by their first cell.
const (
	earlySequence = "Send a sequence ahead of the next"
	nearTimeout   = "Send with `timeout_height` at the next block"
	sendChecked   = "Send what `check_tx` has just passed"
	readBlock     = "Read a block's first entry"
)

// Listing comes first, since unconfirmed_txs shows only the oldest hundred.
var fixedScripts = []script{
	{"case 62: list what is pending", func(p *player) {
		tx := p.own.pay(0)
		listed := route{"RPC unconfirmed_txs", func(e *endpoint, tx []byte) answer {
			list, count := e.call("unconfirmed_txs", rpc.Params{"limit": "100"}), e.call("num_unconfirmed_txs", rpc.Params{})
			if !slices.Contains(slices.Collect(maps.Values(list)), base64.StdEncoding.EncodeToString(tx)) {
				return answer{"listed": "no"}
			}
			return answer{"listed": "yes", "counted": fmt.Sprint(count["result.total"] != "0" && count["result.total_bytes"] != "0")}
		}}
		p.ask(tx, viaSync)
		p.ask(tx, listed).want("listed", "yes")
		p.blocks()
		p.ask(tx, listed).want("listed", "no")
	}},
	{"case 54: check_tx sends nothing", func(p *player) {
		tx := p.own.pay(0)
		p.ask(tx, viaCheck).want("result.code", "0")
		p.blocks()
		p.ask(tx, viaTx).want("error.data", "not found")
		p.ask(p.own.pay(0, memo("instead")), viaSync).want("result.code", "0")
		p.ask(p.own.pay(0, memo("instead")), viaCheck)
		p.ask(p.other.pay(0), viaCheck)
		p.ask(p.other.pay(0), viaSync).differs(sendChecked)
		p.blocks()
		p.ask(tx, viaCheck)
	}},
	{"case 55: send the same bytes again", func(p *player) {
		for i, first := range sendRoutes {
			p.ask(p.own.pay(uint64(i)), first)
			p.ask(p.own.pay(uint64(i)), first)
		}
		p.ask(p.own.pay(0), viaREST).want("tx_response.code", "19")
		p.ask(p.own.pay(0), lookupRoutes...)
		p.blocks()
		p.ask(p.own.pay(0), slices.Concat(sendRoutes, lookupRoutes, []route{viaCommit})...)
	}},
	{"case 56: send again once funded", func(p *player) {
		tx := p.own.pay(0, func(d *transfer) { d.Amount = ufair(walletFunds + 1) })
		p.ask(tx, viaSync).want("result.code", "5")
		p.ask(tx, sendRoutes...)
		p.ask(p.other.pay(0, giving(p.own, 100)), viaSync)
		p.blocks()
		p.ask(tx, viaSync).want("result.code", "0")
		p.blocks()
		p.ask(tx, viaTx).want("result.tx_result.code", "0")
	}},
	{"send again what failed for its fee in a block", func(p *player) {
		tx := p.own.pay(1)
		p.ask(p.own.pay(0, giving(p.other, walletFunds-usualFee)), viaSync)
		p.ask(tx, viaSync).want("result.code", "0")
		p.blocks()
		p.ask(tx, viaSync).want("result.code", "5")
		p.ask(p.other.pay(0, giving(p.own, 100_000)), viaSync)
		p.blocks()
		p.ask(tx, viaSync).want("result.code", "0")
		p.blocks()
		p.ask(tx, viaTx).want("result.tx_result.code", "0")
	}},
	{"send again what was dropped", func(p *player) {
		tx := p.own.pay(2)
		p.ask(tx, viaSync).differs(earlySequence)
		p.ask(p.own.pay(0, giving(p.other, walletFunds-usualFee)), viaSync)
		p.blocks()
		p.ask(p.other.pay(0, giving(p.own, 100_000)), viaSync)
		p.blocks()
		p.ask(p.own.pay(1), viaSync)
		p.ask(tx, viaSync).want("result.code", "0")
		p.blocks()
		p.ask(tx, viaTx).want("result.tx_result.code", "0")
	}},
	{"case 57: a sequence that is taken", func(p *player) {
		rival := p.own.pay(0, memo("rival"))
		p.ask(p.own.pay(0), viaSync)
		p.ask(rival, viaSync).want("result.log", "expected 1, got 0")
		p.askEveryWay(rival)
		p.ask(p.own.pay(1), simulateRoutes...)
		p.blocks()
		p.askEveryWay(rival)
	}},
	{"case 58: a sequence far ahead", func(p *player) {
		p.ask(p.own.pay(500), simulateRoutes[1:]...)
		p.ask(p.own.pay(500), simulateRoutes[0]).want("message", "expected 0, got 500")
		p.ask(p.own.pay(500), viaCheck).differs(earlySequence)
		p.ask(p.own.pay(500), viaSync).differs(earlySequence)
		p.ask(p.own.pay(501), viaREST).differs(earlySequence)
		p.ask(p.own.pay(502), viaGRPC).differs(earlySequence)
		p.ask(p.own.pay(0), simulateRoutes...)
	}},
	{"case 59: a near timeout", func(p *player) {
		p.ask(p.own.pay(0, func(d *transfer) { d.TimeoutHeight = uint64(p.chain.frozenAt + 1) }), viaSync).differs(nearTimeout)
	}},
	{"wait for a result", func(p *player) {
		p.subscribe(p.own.pay(0))
		p.askLater(p.own.pay(0), viaCommit).want("result.tx_result.code", "0")
		p.askLater(p.other.pay(0, admittedFlaws[0].edit), viaCommit)
		p.blocks()
		p.ask(p.own.pay(0), route{"REST block", func(e *endpoint, tx []byte) answer {
			block := e.fetch(e.API+txsPath+"/block/"+viaTx.ask(e, tx)["result.height"], nil)
			return answer{"http": block["http"], "first": block["txs.0.body.messages.0.@type"]}
		}}).differs(readBlock)
	}},
	{"unordered", func(p *player) {
		nonce := unorderedUntil(parityEpoch.Add(9 * time.Minute))
		p.ask(p.own.pay(0, nonce), simulateRoutes...)
		p.ask(p.own.pay(0, nonce), viaSync).want("result.code", "0")
		for range 2 {
			p.ask(p.own.pay(0, nonce), sendRoutes...)
			p.askEveryWay(p.own.pay(0, nonce, memo("the same nonce")))
			p.blocks()
		}
		p.ask(p.own.pay(0, nonce), lookupRoutes...)
	}},
	{"fail in a block", func(p *player) {
		for i, f := range admittedFlaws {
			p.about = f.name
			p.ask(p.own.pay(uint64(i), f.edit), slices.Concat(simulateRoutes, sendRoutes[:1])...)
		}
		p.blocks()
		for i, f := range admittedFlaws {
			p.about = f.name
			p.ask(p.own.pay(uint64(i), f.edit), lookupRoutes...)
			p.askEveryWay(p.own.pay(uint64(i), f.edit))
		}
	}},
	{"be refused", func(p *player) {
		for _, f := range refusedFlaws {
			p.about = f.name
			p.askEveryWay(p.own.pay(0, f.edit))
		}
	}},
}

// seededScript stays clear of the table's rows, so each answer must be a stock node's.
func seededScript(seed uint64) script {
	return script{fmt.Sprint("seed ", seed), func(p *player) {
		random := rand.New(rand.NewPCG(seed, 0))
		type made struct {
			tx       []byte
			about    string
			sequence uint64
			admitted bool
		}
		var history []made
		var next uint64
		draw := func() made {
			if len(history) > 0 && random.IntN(3) == 0 {
				return pick(random, history)
			}
			m, f := made{sequence: next, admitted: true}, flaw{"a transfer", func(*transfer) {}}
			if random.IntN(4) == 0 {
				m.sequence = random.Uint64N(next + 1)
			}
			switch random.IntN(4) {
			case 0:
				f, m.admitted = pick(random, refusedFlaws), false
			case 1:
				f = pick(random, admittedFlaws)
			}
			m.tx, m.about = p.own.pay(m.sequence, memo(fmt.Sprint(len(history))), f.edit), fmt.Sprint(f.name, ", sequence ", m.sequence)
			history = append(history, m)
			return m
		}
		for range 4 {
			for range 12 {
				m := draw()
				p.about = m.about
				switch random.IntN(4) {
				case 0:
					p.ask(m.tx, pick(random, simulateRoutes))
				case 1:
					p.ask(m.tx, pick(random, lookupRoutes))
				default:
					if p.ask(m.tx, pick(random, sendRoutes)); m.admitted && m.sequence == next {
						next++
					}
				}
			}
			m := draw()
			p.about = m.about
			p.ask(m.tx, viaCheck)
			p.blocks()
		}
	}}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
