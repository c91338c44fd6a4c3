package gateway

import (
	"context"
	"errors"
	"fmt"
	"time"

	sdkmath "cosmossdk.io/math"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
)

const (
	// troubleWait is how long a transaction that the wallet was promised outlasts a node's trouble.
	troubleWait = 30 * time.Second
	// resultWait bounds how long a node can keep a sequence taken, by withholding the result.
	resultWait = 10 * time.Minute
)

// carry sends a checked transaction sealed, now if its turn has come and otherwise later.
func (g *Gateway) carry(ctx context.Context, tx txinfo.Tx) (*turn, error) {
	t, err := g.turns.take(ctx, tx)
	if err != nil {
		return nil, err
	}
	// One that must wait is sealed now too, to refuse it while the wallet listens.
	sealed, err := g.seal(ctx, t)
	if err == nil {
		err = g.budget.charge(time.Now(), t.Slots[0].Signer, sealed.Fee)
	}
	if err != nil {
		g.end(t, false, err)
		return nil, err
	}
	if len(t.after) > 0 {
		g.work.Go(func() { g.sendInTurn(t, sealed.Fee) })
		return t, nil
	}
	sent, err := g.send(sealed)
	if err != nil {
		g.end(t, true, err)
		return nil, err
	}
	g.work.Go(func() { g.await(t, sent) })
	return t, nil
}

func (g *Gateway) seal(ctx context.Context, t *turn) (sealed wallet.Sealed, err error) {
	price, err := g.Wallet.GasPrice(ctx, g.Limits.MaxGasPrice)
	if err == nil {
		sealed, err = g.Wallet.Seal(ctx, g.Deposit, price, t.Body)
	}
	if err != nil {
		return sealed, fmt.Errorf("the gateway cannot seal, so it sent nothing: %w", err)
	}
	return sealed, nil
}

// send hides a refusal's code, which a wallet would take for its own transaction's.
func (g *Gateway) send(sealed wallet.Sealed) (*wallet.Sent, error) {
	sent, err := g.Wallet.SendSealed(g.life, sealed)
	if err != nil {
		return nil, errors.New("no node took the gateway's carrier: " + proven.Printable(err.Error()))
	}
	return sent, nil
}

// sendInTurn waits for the earlier sequences to have run. Their carriers' place
// in a block would not do: if one then failed, this one would open and wait in public.
func (g *Gateway) sendInTurn(t *turn, charged sdkmath.Int) {
	for _, previous := range t.after {
		<-previous.done
	}
	var sealed wallet.Sealed
	var outOfTurn error
	err := rpc.Until(g.life, troubleWait, func() (err error) {
		if outOfTurn, err = g.checkTurn(t); err == nil && outOfTurn == nil {
			sealed, err = g.seal(g.life, t)
		}
		return err
	})
	if err = errors.Join(err, outOfTurn); err == nil {
		err = g.budget.charge(time.Now(), t.Slots[0].Signer, sealed.Fee.Sub(charged))
	}
	if err != nil {
		g.end(t, false, fmt.Errorf("it was never sent: %w", err))
		return
	}
	var sent *wallet.Sent
	if err := rpc.Until(g.life, troubleWait, func() (err error) { sent, err = g.send(sealed); return err }); err != nil {
		g.end(t, true, err)
		return
	}
	g.await(t, sent)
}

func (g *Gateway) checkTurn(t *turn) (outOfTurn, err error) {
	for _, slot := range t.Slots {
		a, err := g.accounts.get(g.life, slot.Signer)
		if err != nil {
			return nil, err
		}
		if a.sequence != slot.Number {
			return fmt.Errorf("it has the sequence %d, and its account stands at %d", slot.Number, a.sequence), nil
		}
	}
	return nil, nil
}

func (g *Gateway) await(t *turn, sent *wallet.Sent) {
	ctx, cancel := context.WithTimeout(g.life, resultWait)
	defer cancel()
	result, err := sent.Wait(ctx)
	t.result = result
	g.end(t, true, err)
}

func (g *Gateway) end(t *turn, sent bool, err error) {
	if t.err = err; err != nil {
		g.Log("%s: %s", txinfo.Hex(t.Hash), proven.Printable(err.Error()))
	} else {
		g.Log("%s ran in block %d, with code %d", txinfo.Hex(t.Hash), t.result.Height, t.result.Code)
	}
	g.turns.end(t, sent)
}
