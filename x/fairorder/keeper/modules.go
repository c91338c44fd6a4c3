package keeper

import (
	"context"
	"time"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/ante"
	"github.com/fairorder/fairchain/internal/crypto/beacon"
)

// Placement says how a transaction came by its place. docs/modules.md says who can influence each field.
type Placement struct {
	// Batch names the batch that it runs in, by the height that took that batch from
	// the order. With everything off, a block is a batch. It is zero for what runs
	// outside any: a carrier, and what skipped evidence.
	Batch int64
	// FixedHeight is the height that took this transaction. It is earlier than
	// Batch only if it then had to wait for an earlier sequence.
	FixedHeight int64
	// AgreedTime is zero unless the rule was median. It includes the delay of its class.
	AgreedTime      time.Time
	Sealed          bool
	SkippedEvidence bool
}

// RunningTx describes the transaction that the context belongs to. It gives false
// outside one, as in a passed proposal. In a check or a simulation the batch is the
// latest height.
func (k *Keeper) RunningTx(ctx context.Context) (Placement, bool) {
	origin, ok := ante.Origin(ctx)
	p := Placement{Batch: origin.Batch, FixedHeight: origin.Height, Sealed: origin.Sealed, SkippedEvidence: origin.Skipped}
	if origin.AgreedMs != 0 {
		p.AgreedTime = time.UnixMilli(origin.AgreedMs).UTC()
	}
	return p, ok
}

// BatchBeacon gives the randomness that shuffled a batch, from its opening on and for
// 1,000 blocks. For a batch that was not shuffled the error is types.ErrNoBeacon.
func (k *Keeper) BatchBeacon(ctx context.Context, batch int64) ([32]byte, error) {
	round, err := k.store().Beacon(ctx, uint64(batch))
	if err != nil {
		return [32]byte{}, err
	}
	return beacon.Randomness(round.Signature), nil
}

// OnBatchEnd adds a hook that runs after a batch's last transaction, and before any
// later one. No gas bounds it. If it fails, its changes are undone and the block
// goes on. Add hooks while the application is built, alike on every node.
func (k *Keeper) OnBatchEnd(hook func(ctx sdk.Context, batch int64) error) {
	k.store().OnBatchEnd = append(k.store().OnBatchEnd, hook)
}

// CircuitBreaker fails a routed message that was not visible in its transaction, and
// whose class is stricter than that one's. It then asks the application's own, which
// may be nil. Pass it to BaseApp's SetCircuitBreaker. Direct calls of a keeper escape it.
func (k *Keeper) CircuitBreaker(own baseapp.CircuitBreaker) baseapp.CircuitBreaker {
	return breaker{own}
}

type breaker struct{ own baseapp.CircuitBreaker }

func (b breaker) IsAllowed(ctx context.Context, typeURL string) (bool, error) {
	if err := ante.CheckRouted(ctx, typeURL); err != nil || b.own == nil {
		return err == nil, err
	}
	return b.own.IsAllowed(ctx, typeURL)
}

// ContractRouter is the router to give x/wasm, or another module that makes up the messages
// that it sends. Through it the circuit breaker knows their selectors as well as their types.
// It is not for x/authz, whose messages are visible.
func (k *Keeper) ContractRouter(router baseapp.MessageRouter) baseapp.MessageRouter {
	return contractRouter{router}
}

type contractRouter struct{ baseapp.MessageRouter }

func (r contractRouter) Handler(msg sdk.Msg) baseapp.MsgServiceHandler {
	return r.HandlerByTypeURL(sdk.MsgTypeURL(msg))
}

func (r contractRouter) HandlerByTypeURL(typeURL string) baseapp.MsgServiceHandler {
	handler := r.MessageRouter.HandlerByTypeURL(typeURL)
	if handler == nil {
		return nil
	}
	return func(ctx sdk.Context, msg sdk.Msg) (*sdk.Result, error) { return ante.RouteHidden(ctx, msg, handler) }
}
