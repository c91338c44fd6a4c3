package localnet_test

import (
	"fmt"
	"iter"
	"slices"
	"sync"
	"testing"
	"time"

	cmtjson "github.com/cometbft/cometbft/libs/json"
	"github.com/stretchr/testify/require"

	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
)

// An exchange is one question and its answer.
type exchange struct {
	label  string
	answer answer
	// row names the line of the manual that allows it to differ.
	row string
	// wanted keeps a script from passing by failing alike on every chain.
	wantedPath, wantedText string
}

func (x *exchange) differs(row string)     { x.row = row }
func (x *exchange) want(path, text string) { x.wantedPath, x.wantedText = path, text }

// player plays one script at one node.
type player struct {
	name       string
	chain      *steppedChain
	node       *endpoint
	own, other *wallet
	// about describes the transaction in hand.
	about string
	// blocks returns once all that can run has run.
	blocks  func()
	waiting *sync.WaitGroup
	log     []*exchange
}

func (p *player) record(r route) *exchange {
	x := &exchange{label: fmt.Sprintf("%s, step %d: %s %s", p.name, len(p.log), r.name, p.about)}
	p.log = append(p.log, x)
	return x
}

func (p *player) ask(tx []byte, routes ...route) (last *exchange) {
	for _, r := range routes {
		last = p.record(r)
		last.answer = r.ask(p.node, tx)
	}
	return last
}

// askEveryWay is for a transaction that is refused.
func (p *player) askEveryWay(tx []byte) {
	p.ask(tx, slices.Concat(simulateRoutes, sendRoutes, []route{viaCheck, viaCommit})...)
}

// askLater is for an answer that needs a block.
func (p *player) askLater(tx []byte, r route) *exchange {
	x := p.record(r)
	p.waiting.Go(func() { x.answer = r.ask(p.node, tx) })
	return x
}

func (p *player) subscribe(tx []byte) {
	events, err := p.node.socket.Subscribe(p.node.ctx, "", byHash(tx))
	p.askLater(tx, route{"WebSocket subscribe", func(*endpoint, []byte) answer {
		if err != nil {
			return answer{"broken": err.Error()}
		}
		select {
		case event := <-events:
			return answer{}.withJSON(cmtjson.Marshal(event.Data))
		case <-time.After(patience):
			return answer{"broken": "no event came"}
		}
	}})
}

// walletsFor gives each script two wallets at each of the two nodes.
func walletsFor(scripts []script) (wallets []*wallet) {
	for i := range 4 * len(scripts) {
		wallets = append(wallets, newWallet(fmt.Sprint("wallet ", i), walletFunds))
	}
	return wallets
}

// playAll runs the scripts in step, so that they share their blocks.
func playAll(t *testing.T, mempool string, stock bool, scripts []script) (log []*exchange) {
	wallets := walletsFor(scripts)
	chain := startStepped(t, mempool, stock, wallets)
	for _, w := range wallets {
		res, err := authtypes.NewQueryClient(chain.client).AccountInfo(t.Context(), &authtypes.QueryAccountInfoRequest{Address: w.address.String()})
		require.NoError(t, err)
		w.number, w.chainID = res.Info.AccountNumber, chain.ChainID
	}

	var players []*player
	var turns []func() (struct{}, bool)
	var waiting sync.WaitGroup
	for _, s := range scripts {
		for i, role := range []string{"validator", "full node"} {
			p := &player{name: s.name + ", at the " + role, chain: chain, node: chain.served[i], own: wallets[0], other: wallets[1], waiting: &waiting}
			turn, stop := iter.Pull(func(yield func(struct{}) bool) {
				p.blocks = func() { yield(struct{}{}) }
				s.play(p)
			})
			defer stop()
			players, turns, wallets = append(players, p), append(turns, turn), wallets[2:]
		}
	}
	for {
		turns = slices.DeleteFunc(turns, func(turn func() (struct{}, bool)) bool { _, more := turn(); return !more })
		if len(turns) == 0 {
			break
		}
		chain.advance(t, waiting.Wait)
	}
	for _, p := range players {
		log = append(log, p.log...)
	}
	return log
}
