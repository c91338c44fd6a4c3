package mempool

import (
	"math/big"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// takeOffers stamps the bodies that a committed block offers. No other pending
// transaction can keep one out, so that all nodes agree.
//
// Those that this node would not have stamped, for their price or their signer's
// window, get one block's gas between them: what the proposer could have wasted on
// a stock chain. The rest wait for another of its turns.
func (r *recheckRound) takeOffers(bodies [][]byte) {
	v := r.v
	gasLeft, prices := v.limits.Gas, r.prices(v, true)
	for _, body := range bodies {
		tx, decoded, _ := r.chain.Reader.Decode(body)
		_, pending := r.log.Pending(tx.Hash)
		cheap := !pending && tx.Flaw == nil && !covers(feeOf(v, tx, decoded), tx.Gas, prices)
		if cheap && tx.Gas > gasLeft {
			continue
		}
		t, err := r.checkOffer(tx, decoded, pending)
		if err != nil {
			r.drop(tx, err)
			continue
		}
		r.unpooled.remove(tx.Hash)
		if forced := r.log.Offered(v.reader(), tx, tx.Gas <= gasLeft); forced || cheap {
			gasLeft -= tx.Gas
		}
		if _, kept := r.log.Pending(tx.Hash); kept && t.hasEffects() {
			if added := r.stateful.add(tx); added != nil {
				added.offered = true
				r.drop(tx, r.recheckStateful(added))
			}
		}
	}
}

// checkOffer gives no trial for one that this round has checked already.
func (r *recheckRound) checkOffer(tx txinfo.Tx, decoded sdk.Tx, pending bool) (t *trial, err error) {
	if known := r.stateful.byHash[tx.Hash]; known != nil && pending {
		known.offered = true
		return nil, nil
	}
	// It may need the effects of what is pending, and they may not exclude it.
	for _, rest := range []sdk.Context{r.queued, r.spent.ctx} {
		var ctx sdk.Context
		ctx, t = newTrial(r.v.ctx, rest)
		if err = r.checkAlone(r.v, ctx.WithIsReCheckTx(pending), tx, decoded); err == nil || !t.readEffects() {
			break
		}
	}
	return t, err
}

func feeOf(v *checkState, tx txinfo.Tx, decoded sdk.Tx) sdk.Coins {
	if tx.Light != nil {
		deposit, _ := v.reader().CheckLight(tx, new(big.Int))
		return lightFee(tx, deposit)
	}
	if fee, ok := decoded.(sdk.FeeTx); ok {
		return fee.GetFee()
	}
	return nil
}
