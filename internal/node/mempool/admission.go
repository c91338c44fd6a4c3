package mempool

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	errorsmod "cosmossdk.io/errors"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// origin is how a transaction reached the node.
type origin int

const (
	fromClient origin = iota
	fromPeer
	fromPool // a recheck by the flood mempool
	dryRun
)

// errStock says that a transaction is the stock chain's to check.
var errStock = errors.New("ordering is off")

// admission is one transaction on its way into the log.
type admission struct {
	*Mempool
	from origin

	tx      txinfo.Tx
	decoded sdk.Tx
	payer   string
	arrived time.Time
	gas     sdk.GasInfo
	// trial is that of its last check, if the ante handler ran. Retried is set after the first.
	trial   *trial
	retried bool
	// note tells the sender what an accepted transaction waits for.
	note string
}

func (a *admission) run(body []byte) (err error) {
	defer panics.Recover(a.config.Logger, &err)
	a.arrived = a.log.Now()
	v, err := a.current()
	if err != nil {
		return err
	}
	stock := !v.ordered && !a.config.Gossips
	if stock && a.log.Empty() {
		return errStock
	}
	if known, err := a.known(v, txinfo.Sum(body)); known {
		return err
	}
	a.tx, a.decoded, err = a.chain.Reader.Decode(body)
	if stock && !a.log.Follows(a.tx) {
		return errStock
	}
	if errors.Is(err, txinfo.ErrUndecodable) {
		var cause error
		if a.decoded, cause = a.app.TxDecode(body); cause != nil {
			return sdkerrors.ErrTxDecode.Wrap(cause.Error())
		}
		return a.inStockWords(v, sdkerrors.ErrTxDecode.Wrap(strings.TrimPrefix(err.Error(), txinfo.ErrUndecodable.Error()+": ")))
	}
	if err := v.precheck(a.tx); err != nil {
		return a.inStockWords(v, err)
	}
	return a.admit(v)
}

// inStockWords prefers the ante handler's refusal to ours, since clients know its codes and texts.
func (a *admission) inStockWords(v *checkState, ours error) (err error) {
	if a.from == fromPeer || a.tx.Carrier {
		return ours
	}
	a.gas, err = a.runAnte(v.committed().WithMinGasPrices(a.prices(v, false)), a.tx, a.decoded, ownSequence)
	if errors.Is(err, sdkerrors.ErrUnknownRequest) {
		return ours // an envelope has no handler, and ours says why
	}
	return cmp.Or(err, ours)
}

// known answers for a transaction that needs no check.
func (a *admission) known(v *checkState, hash txinfo.Hash) (known bool, err error) {
	if a.from == fromPool {
		a.unpooled.remove(hash)
	}
	// A dry run of what is pending finds its sequence taken, as on a stock chain.
	if tx, ok := a.log.Pending(hash); ok && a.from != dryRun {
		a.tx = tx
		a.unpooled.renew(hash, v.height)
		return true, nil
	}
	// CometBFT's pool must let go of what has left the log. What it holds and the
	// log never saw was admitted before ordering was turned on.
	if status, ok := a.log.Status(hash); ok && a.from == fromPool {
		return true, types.ErrRefused.Wrapf("it has left the arrival log: %s %s", status.State, status.Reason)
	}
	if v.queuedTxs[hash] {
		return true, sdkerrors.ErrTxInMempoolCache.Wrap("it is in the queue")
	}
	return false, nil
}

// admit checks the transaction with no lock, and takes the lock only to keep it.
func (a *admission) admit(v *checkState) error {
	a.payer = payer(a.tx, a.decoded)
	spent := v.spent.Load()
	charges, seen := spent.charges(a.payer), len(spent.allEffects())
	keep, err := a.check(v, spent, false)
	if err != nil && a.trial.readEffects() && !a.retried {
		// After a commit, the effects that it needs take a moment to come back.
		if now, all := a.pendingEffects(); now != spent || len(all) != seen {
			a.retried = true
			return a.admit(a.state.Load())
		}
	}
	if err != nil {
		return a.unlessPending(err)
	}
	if a.from == dryRun {
		a.note = a.missingSequence(v, a.tx)
		return nil
	}
	stateful := a.trial.hasEffects()
	if stateful {
		a.stateful.mu.Lock()
		defer a.stateful.mu.Unlock()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if v = a.state.Load(); v.spent.Load() != spent || spent.charges(a.payer) != charges || stateful && len(spent.allEffects()) != seen {
		// A block, another of its payer's fees, or another's effects came between.
		spent = v.spent.Load()
		if keep, err = a.check(v, spent, true); err != nil {
			return a.unlessPending(err)
		}
	}
	if err := a.keep(v); err != nil {
		return err
	}
	if keep(); stateful {
		a.remember(spent, a.tx, a.trial.effects)
	}
	return nil
}

// unlessPending allows for the same bytes having come by two ways at once.
func (a *admission) unlessPending(err error) error {
	if _, ok := a.log.Pending(a.tx.Hash); ok && a.from != dryRun {
		return nil
	}
	return err
}

// check does all that BaseApp's CheckTx does. Again is set under the lock, once it has passed.
func (a *admission) check(v *checkState, spent *feeState, again bool) (keep func(), err error) {
	if err := v.precheck(a.tx); err != nil {
		return nil, err
	}
	if a.from != fromPool {
		if err := a.deadline(v).after(v.delay(a.tx)).refusal(a.tx); err != nil {
			return nil, err
		}
	}
	if a.tx.Light != nil {
		return func() { spent.charge(a.payer) }, a.checkLight(v, again)
	}
	taken := a.taken(v)
	if errors.Is(taken, types.ErrLogFull) {
		return nil, taken
	}
	ctx, t := newTrial(spent.ctx, spent.ctx)
	a.trial = t
	prices := a.prices(v, a.from == fromPeer)
	if a.rescues(v) {
		prices = a.minGasPrices()
	}
	ctx = ctx.WithMinGasPrices(prices).WithIsReCheckTx(again)
	// The ante handler words the error for a taken sequence, and puts its own first.
	sequence := ownSequence
	if taken != nil {
		sequence = func(slot txinfo.Slot) uint64 { return a.nextSequence(v, slot.Signer) }
	}
	if a.gas, err = a.runAnte(ctx, a.tx, a.decoded, sequence); err != nil || taken != nil {
		return nil, cmp.Or(a.withPrice(err, prices), taken)
	}
	return func() { t.keepFees(); spent.charge(a.payer) }, nil
}

// taken says why the log has no place for the transaction, if it has none.
func (a *admission) taken(v *checkState) error {
	reader := v.reader()
	for _, slot := range a.tx.Slots[:min(len(a.tx.Slots), freeSigners)] {
		if v.checkedSlots[slot] || reader.Used(slot) {
			return sdkerrors.ErrWrongSequence.Wrap("its sequence or nonce has been used, or is in the queue")
		}
	}
	if a.rescues(v) {
		return nil
	}
	err := a.log.Check(a.tx)
	if errors.Is(err, arrivals.ErrRival) && a.config.Rechecks {
		if rivals := a.log.Rivals(a.tx); len(a.unpooled.before(v.height, rivals)) == len(rivals) {
			return nil
		}
	}
	return refusal(err)
}

// keep puts the transaction in the log, under the lock.
func (a *admission) keep(v *checkState) error {
	if a.config.Rechecks {
		a.dropUnpooled(a.unpooled.before(v.height, a.log.Rivals(a.tx)))
	}
	reader := v.reader()
	if len(a.tx.Slots) > freeSigners && slices.ContainsFunc(a.tx.Slots, reader.Used) {
		return sdkerrors.ErrWrongSequence.Wrap(state.ErrUsed.Error())
	}
	if err := a.add(v, reader); err != nil {
		return refusal(err)
	}
	a.forRecheck.put(a.tx, a.decoded)
	if a.announce(a.tx.Hash); a.config.Rechecks && a.from == fromClient {
		a.unpooled.add(a.tx.Hash, v.height)
	}
	if status, _ := a.log.Status(a.tx.Hash); status.State == arrivals.Waiting {
		a.note = a.whyWaiting(v, a.tx)
	} else if v.stalled && a.note == "" {
		a.note = a.whyStalled(v)
	}
	return nil
}

func refusal(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, arrivals.ErrRival):
		return errorsmod.Wrap(sdkerrors.ErrWrongSequence, err.Error())
	}
	metrics.Rejected("log-full")
	return types.ErrLogFull.Wrap(err.Error())
}

// nextSequence is the first of a signer's that has not run, and that this node does not hold.
func (m *Mempool) nextSequence(v *checkState, signer string) uint64 {
	for next := v.reader().Sequence(signer); ; next++ {
		if !v.checkedSlots[txinfo.Slot{Signer: signer, Number: next}] {
			return m.log.FreeSequence(signer, next)
		}
	}
}

func (m *Mempool) whyWaiting(v *checkState, tx txinfo.Tx) string {
	return cmp.Or(m.missingSequence(v, tx), "it waits behind an earlier sequence that has no stamp yet")
}

// missingSequence avoids the words of a sequence mismatch, on which relayers would sign again.
func (m *Mempool) missingSequence(v *checkState, tx txinfo.Tx) string {
	for _, slot := range tx.Slots {
		if next := m.nextSequence(v, slot.Signer); !slot.Unordered && next < slot.Number {
			return fmt.Sprintf("it waits for sequence %d of %s, which this node has not seen, and is dropped after %d blocks without it",
				next, m.address(slot.Signer), arrivals.DefaultBounds().WaitBlocks)
		}
	}
	return ""
}

func (m *Mempool) address(signer string) string {
	text, _ := m.chain.Store.Accounts.AddressCodec().BytesToString([]byte(signer))
	return text
}
