package simulation

import (
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/internal/testrig/simulation/check"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type attack = move[func(*sim)]

var attacks = []attack{
	{"conflict", (*sim).conflict},
	{"junk", (*sim).junk},
	{"large bodies", (*sim).largeBodies},
	{"gap", (*sim).gap},
	{"time out", (*sim).timeOut},
	{"empty an account", (*sim).empty},
	{"underprice", (*sim).underprice},
	{"overspend a deposit", (*sim).overspend},
	{"close a deposit", (*sim).closeDeposit},
	{"tangle", (*sim).tangle},
	{"replay", (*sim).replay},
	{"nonsense", (*sim).nonsense},
	{"sealed forgery", sealing(func(s *sim) ([]byte, uint64) { return s.forgery(), paymentGas })},
	{"sealed replay", sealing(func(s *sim) ([]byte, uint64) { return s.earlier(), 2 * paymentGas })},
	{"sealed nonsense", sealing(func(s *sim) ([]byte, uint64) { return s.bytes(s.between(1, 300)), 0 })},
	{"sealed underpaid", sealing(func(s *sim) ([]byte, uint64) { return s.sign(s.hostile(), simnet.Tx{Unordered: true}, 0), 1 })},
	{"sealed out of turn", sealing(func(s *sim) ([]byte, uint64) { return s.at(s.hostile(), s.IntN(3), simnet.Tx{}), paymentGas })},
}

// at signs with a sequence counted from the account's committed one.
func (s *sim) at(a *simnet.Account, offset int, tx simnet.Tx) []byte {
	tx.Sequence = new(s.checker.Sequence(a) + uint64(offset))
	return s.sign(a, tx, 0)
}

// conflict gives each node its own transaction for a sequence, and then all the same successors.
func (s *sim) conflict() {
	a, depth := s.hostile(), pick(s.dice, 1, 1, 3)
	for _, n := range s.net.Nodes {
		for i := range depth {
			s.submit(n, s.at(a, i, simnet.Tx{}))
		}
	}
	for i := range pick(s.dice, 0, 2, 18) {
		s.submit(s.anyNode(), s.at(a, depth+i, simnet.Tx{}))
	}
}

// junk fills reports with transactions that nobody else has.
func (s *sim) junk() {
	each := pick(s.dice, 2, 2, 6, 17)
	for _, n := range some(s.dice, 60, s.net.Nodes) {
		for range each {
			s.whisper(s.sign(s.hostile(), simnet.Tx{Unordered: true}, 0), n)
		}
	}
}

// largeBodies makes transactions due that some proposers lack and no report can carry.
func (s *sim) largeBodies() {
	for range pick(s.dice, 1, 1, 6) {
		tx := s.sign(s.hostile(), simnet.Tx{Unordered: true, Padding: pick(s.dice, 100, 3000, 7000, 9500)}, 0)
		s.whisper(tx, some(s.dice, 60, s.net.Nodes)...)
	}
}

// gap sends later sequences to all, and the first one late, to a few, or never.
func (s *sim) gap() {
	a := s.hostile()
	first := s.at(a, 0, simnet.Tx{})
	for i := range s.between(1, 4) {
		s.submit(s.anyNode(), s.at(a, 1+i, simnet.Tx{Padding: pick(s.dice, 0, 0, 6000)}))
	}
	to := some(s.dice, 40, s.net.Nodes)
	s.net.After(s.delay(3*time.Second), func() { s.whisper(first, to...) })
}

// timeOut sends a transaction that expires about when it is due, with successors.
func (s *sim) timeOut() {
	a, n, soon := s.hostile(), s.anyNode(), s.net.Now().Add(s.delay(3*time.Second))
	s.submit(n, s.sign(a, simnet.Tx{Unordered: true, Timeout: soon}, 0))
	s.submit(n, s.at(a, 0, pick(s.dice, simnet.Tx{Timeout: soon}, simnet.Tx{TimeoutHeight: uint64(s.net.Height()) + uint64(s.between(1, 4))})))
	for i := range s.between(0, 3) {
		s.submit(n, s.at(a, 1+i, simnet.Tx{}))
	}
}

// empty gives away all that an account has, ahead of transactions that owe fees.
func (s *sim) empty() {
	a, n := s.net.Accounts[accounts-1], s.anyNode()
	if s.wallets.emptied {
		return
	}
	// What is left after the first fee goes, so that each of the rest can pay only until then.
	drain := simnet.Tx{Msgs: []sdk.Msg{a.Pay(s.hostile(), simnet.Funds-6000)}, Gas: 2 * paymentGas, Fee: 6000}
	s.wallets.emptied = s.submit(n, s.sign(a, drain, check.Broke))
	for range s.between(2, 8) {
		s.submit(n, s.sign(a, simnet.Tx{Gas: pick[uint64](s.dice, paymentGas, 600_000, 1_000_000), Unordered: s.chance(50)}, check.Broke))
	}
}

// underprice gives a faulty node, which asks no price, whole blocks of gas with no fee.
func (s *sim) underprice() {
	for _, i := range s.world.faulty {
		for range s.between(1, 6) {
			s.submit(s.net.Nodes[i], s.sign(s.hostile(), simnet.Tx{Gas: 1_000_000, Free: true, Unordered: true}, check.Cheap))
		}
	}
}

// overspend gives each node carriers for all that a deposit holds, and a forgery.
func (s *sim) overspend() {
	if !s.checker.CanSeal() {
		return
	}
	small := s.wallets.deposits[1]
	for _, n := range s.net.Nodes {
		for range 2 {
			s.submit(n, s.sealLight(small, s.sign(s.hostile(), simnet.Tx{Unordered: true}, 0), check.Broke))
		}
	}
	thief := *small
	thief.ID = s.wallets.deposits[0].ID
	if n, tx := s.anyNode(), s.sealLight(&thief, s.earlier(), check.Forged); s.submit(n, tx) {
		s.t.Fatalf("%s lets one deposit's key spend another", n)
	}
}

func (s *sim) closeDeposit() {
	owner := s.net.Accounts[1]
	msg := &types.MsgCloseDeposit{Owner: owner.Address.String(), Id: s.wallets.deposits[1].ID}
	s.submit(s.anyNode(), s.sign(owner, simnet.Tx{Msgs: []sdk.Msg{msg}, Unordered: true, Gas: 2 * paymentGas}, 0))
}

// tangle joins two accounts' sequences, in orders that may each wait for the other.
func (s *sim) tangle() {
	a, b := s.hostile(), s.hostile()
	for i := 0; i < 2 && a != b; i++ {
		b.Sequence = s.checker.Sequence(b) + uint64(s.IntN(2))
		tx := simnet.Tx{Cosigners: []*simnet.Account{b}}
		if !s.world.patient { // nodes take 200 blocks to give up on a deadlock
			tx.TimeoutHeight = uint64(s.net.Height() + 12)
		}
		s.submit(s.anyNode(), s.at(a, i, tx))
	}
}

// earlier is an honest transaction that is pending or has run.
func (s *sim) earlier() []byte {
	if sent := s.wallets.sent; len(sent) > 0 {
		return pick(s.dice, sent[max(len(sent)-6, 0):]...)
	}
	return s.bytes(10)
}

func (s *sim) replay() {
	tx := s.earlier()
	for _, n := range s.net.Nodes {
		s.submit(n, tx)
	}
}

// forgery has a victim's address, and a sequence that the victim is using or soon will.
func (s *sim) forgery() []byte {
	a := s.honest()
	sequence := pick(s.dice, s.checker.Sequence(a), max(a.Sequence, 1)-1, a.Sequence, a.Sequence+1)
	return s.sign(a, simnet.Tx{Sequence: &sequence, Forged: true}, check.Forged)
}

func (s *sim) nonsense() {
	for _, tx := range append([][]byte{s.bytes(80), s.forgery()}, s.net.Last().Txs[:min(len(s.net.Last().Txs), 1)]...) {
		if n := s.anyNode(); !s.checker.Genuine(tx) && s.submit(n, tx) {
			s.t.Fatalf("G1 is broken: %s takes %s, which nobody has signed", n, name(tx))
		}
	}
}

func sealing(inner func(*sim) (tx []byte, declaredGas uint64)) func(*sim) {
	return func(s *sim) {
		for i := s.between(1, 2); i > 0 && s.checker.CanSeal(); i-- {
			tx, gas := inner(s)
			s.submit(s.anyNode(), s.seal(s.hostile(), tx, gas))
		}
	}
}
