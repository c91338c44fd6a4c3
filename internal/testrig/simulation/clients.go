package simulation

import (
	"strconv"
	"time"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/internal/testrig/simulation/check"
)

// The accounts, by their places in the network's list.
const (
	honestAccounts  = 4
	sealingAccounts = 2
	hostileAccounts = 3
	accounts        = honestAccounts + sealingAccounts + hostileAccounts + 1 // the last is emptied

	// paymentGas is tight, so that the smallest block holds several.
	paymentGas = 110_000
)

// wallets is what the clients remember.
type wallets struct {
	// sent are the honest transactions that went out plain.
	sent [][]byte
	// sealedAt is when each sealing account last sent, and sealed what it sent.
	sealedAt [sealingAccounts]int64
	sealed   [sealingAccounts][]byte
	// The first deposit is ample, and the second pays for two carriers.
	deposits [2]*simnet.Deposit
	emptied  bool
	serial   int
}

func (s *sim) honest() *simnet.Account { return s.net.Accounts[s.IntN(honestAccounts)] }

func (s *sim) hostile() *simnet.Account {
	return s.net.Accounts[honestAccounts+sealingAccounts+s.IntN(hostileAccounts)]
}

func (s *sim) anyNode() *simnet.Node { return pick(s.dice, s.net.Nodes...) }

// sign makes a transaction unlike any other, and tells the checker of it.
func (s *sim) sign(a *simnet.Account, tx simnet.Tx, traits check.Trait) []byte {
	if s.wallets.serial++; tx.Gas == 0 {
		tx.Gas = paymentGas*uint64(1+len(tx.Cosigners)) + 10*uint64(tx.Padding)
	}
	if s.world.classes && len(tx.Msgs)+len(tx.Cosigners) == 0 {
		tx.Msgs = s.classedMsgs(a)
	}
	tx.Memo = strconv.Itoa(s.wallets.serial)
	body := a.Sign(tx)
	s.checker.Made(body, traits)
	return body
}

func (s *sim) seal(by *simnet.Account, inner []byte, declaredGas uint64) []byte {
	carrier := by.Seal(inner, declaredGas)
	s.checker.Sealed(carrier, inner)
	s.log("%s carries %s", name(carrier), name(inner))
	return carrier
}

func (s *sim) sealLight(from *simnet.Deposit, inner []byte, traits check.Trait) []byte {
	carrier := from.Seal(inner, nil)
	s.checker.Made(carrier, traits)
	s.checker.Sealed(carrier, inner)
	s.log("%s carries %s, from deposit %d", name(carrier), name(inner), from.ID)
	return carrier
}

// transact sets the clients going, for the time of about one block.
func (s *sim) transact() {
	soon := func(do func()) { s.net.After(s.delay(time.Second), do) }
	for range s.between(0, s.world.load) {
		soon(s.pay)
	}
	if s.chance(50) {
		soon(s.paySealed)
	}
	if len(s.world.attacks) > 0 && s.chance(s.world.hostility) {
		a := pick(s.dice, s.world.attacks...)
		soon(func() {
			s.note("client: "+a.name, "")
			a.do(s)
		})
	}
}

// pay is an honest wallet. It takes back a sequence that its node refuses.
func (s *sim) pay() {
	a, tx, burst := s.honest(), simnet.Tx{}, 1
	switch roll := s.IntN(100); {
	case roll < 25:
		tx.Unordered = true
	case roll < 32:
		tx.Unordered, tx.Padding = true, s.between(500, 7000)
	case roll < 38:
		if other := s.honest(); other != a {
			tx.Cosigners = []*simnet.Account{other}
		}
	case roll < 46:
		burst = s.between(2, 7)
	}
	for n := s.anyNode(); burst > 0; burst-- {
		body := s.sign(a, tx, check.Honest)
		if s.submit(n, body) {
			s.wallets.sent = append(s.wallets.sent, body)
			continue
		}
		for _, signer := range append(tx.Cosigners, a) {
			if !tx.Unordered {
				signer.Sequence--
			}
		}
	}
}

// paySealed is an honest wallet that seals. It waits for each transaction before
// it sends the next, and signs a new one if that takes too long.
func (s *sim) paySealed() {
	i, w := s.IntN(sealingAccounts), &s.wallets
	if !s.checker.CanSeal() || w.sealed[i] != nil && !s.checker.Succeeded(w.sealed[i]) && s.net.Height() < w.sealedAt[i]+8 {
		return
	}
	a, traits := s.net.Accounts[honestAccounts+i], check.Secret
	if w.sealed[i] == nil || s.checker.Succeeded(w.sealed[i]) {
		traits |= check.Honest
	} else {
		s.checker.Made(w.sealed[i], 0) // it now has a rival
	}
	w.sealed[i], w.sealedAt[i] = s.sign(a, simnet.Tx{Sequence: new(s.checker.Sequence(a))}, traits), s.net.Height()
	if s.chance(50) {
		s.submit(s.anyNode(), s.sealLight(w.deposits[0], w.sealed[i], 0))
	} else {
		s.submit(s.anyNode(), s.seal(a, w.sealed[i], paymentGas))
	}
}

// fillGaps signs anew each sequence that others wait for and no validator has:
// one that was lost in a restart, timed out, or was never sent.
func (s *sim) fillGaps() {
	for _, a := range s.net.Accounts {
		for _, sequence := range s.checker.Gaps(a) {
			s.checker.Abandoned(a, sequence)
			tx := s.sign(a, simnet.Tx{Sequence: &sequence}, 0)
			s.note("gap filled", name(tx))
			for _, n := range s.net.Nodes {
				s.submit(n, tx)
			}
		}
	}
}
