package simulation_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// These are the faults that the simulation has found, each cut down to a script.

func blindNetwork(t *testing.T) *simnet.Network {
	t.Helper()
	net := simnet.New(t, simnet.Config{Powers: []int64{100, 100, 100}, Params: func(p *types.Params) { p.Blind = true }})
	net.AwaitKey()
	return net
}

func TestCase37_ForgeriesDoNotKeepAVictimOutOfTheReports(t *testing.T) {
	net := blindNetwork(t)
	victim, forger, bystander := net.Accounts[0], net.Accounts[1], net.Accounts[2]
	forge := func() {
		forgery := victim.Sign(simnet.Tx{Sequence: new(uint64(0)), Forged: true, Memo: net.Now().String()})
		net.Send(forger.Seal(forgery, simnet.DefaultGas))
		net.Run(1)
	}
	for range 4 {
		forge()
	}
	first, second := net.Send(victim.Next()), net.Send(bystander.Next())
	for range 4 {
		forge()
	}
	net.Await(10, first, second)
	a, _ := net.Find(first)
	b, _ := net.Find(second)
	require.True(t, a.Before(b), "the victim ran at height %d, and a later arrival at %d", a.Height, b.Height)
}

func TestATransactionThatAForgeryLetsInEarlyRunsInItsTurn(t *testing.T) {
	for name, shuffle := range map[string]bool{"ahead of the real one in its block": false, "through the queue": true} {
		t.Run(name, func(t *testing.T) {
			net := simnet.New(t, simnet.Config{Powers: []int64{100, 100, 100}, Params: func(p *types.Params) {
				p.ArrivalRule, p.Shuffle, p.Blind = "none", shuffle, !shuffle
			}})
			if shuffle {
				net.AwaitKey()
			}
			victim := net.Accounts[0]
			forgery := victim.Sign(simnet.Tx{Sequence: new(uint64(0)), Forged: true})
			first, second := net.Send(victim.Next()), net.Send(victim.Next())
			net.Block(simnet.Options{Edit: func(p *simnet.Proposal) {
				if shuffle {
					p.EditEnvelope(func(e *types.MsgEnvelope) { e.Queued = [][]byte{forgery, second} })
				} else { // blind has no key yet, so the batch runs at once
					p.Txs = [][]byte{p.Txs[0], forgery, second, first}
				}
			}})
			net.Await(10, first, second)
			require.Len(t, net.Places(second), 2, "it should fail once, and then succeed")
		})
	}
}
