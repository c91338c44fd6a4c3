package ante

import (
	"context"
	"sync/atomic"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/classes"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Origins has those of the block that is being executed. It is safe for concurrent use.
type Origins struct {
	byHash atomic.Pointer[map[txinfo.Hash]block.Origin]
}

// Set takes them from a block's plan, which is nil on a stock chain.
func (o *Origins) Set(plan *block.Plan) {
	byHash := map[txinfo.Hash]block.Origin{}
	if plan != nil {
		for _, item := range plan.Run() {
			byHash[item.Hash] = item.Origin
		}
	}
	o.byHash.Store(&byHash)
}

// of treats a block with no plan, and a check or a simulation, as one batch of plain transactions.
func (o *Origins) of(ctx sdk.Context) block.Origin {
	if byHash := o.byHash.Load(); byHash != nil && ctx.ExecMode() == sdk.ExecModeFinalize {
		if origin, ok := (*byHash)[txinfo.Sum(ctx.TxBytes())]; ok {
			return origin
		}
	}
	return block.Origin{Batch: ctx.BlockHeight(), Height: ctx.BlockHeight()}
}

type runningKey struct{}

// running is one transaction, from its ante handler to its last message.
type running struct {
	origin block.Origin
	table  classes.Table
	class  classes.Class
	// unrouted counts its visible messages that have yet to run, by type.
	unrouted map[string]int
	reader   *txinfo.Reader
	// hidden is the message that RouteHidden is handing to the router, until CheckRouted takes it.
	hidden txinfo.Kind
}

func classify(ctx sdk.Context, chain block.Chain, origin block.Origin, tx sdk.Tx, simulate bool) (*running, error) {
	table, err := chain.Store.Classes(ctx)
	if err != nil {
		return nil, err
	}
	r := &running{origin: origin, table: table, class: classes.Lenient, unrouted: map[string]int{}, reader: chain.Reader}
	for kind := range chain.Reader.Visible(tx) {
		class := table.OfKind(kind)
		if class.SealedOnly && !origin.Sealed && !simulate {
			return nil, classes.RefusePlain(kind.TypeURL)
		}
		r.class = r.class.And(class)
		r.unrouted[kind.TypeURL]++
	}
	// A wallet estimates gas before it seals.
	if r.origin.Sealed = origin.Sealed || r.class.SealedOnly; r.origin.Sealed {
		r.class = table.Sealed
	}
	return r, nil
}

// Origin is that of the transaction that a context belongs to, if it belongs to one.
func Origin(ctx context.Context) (block.Origin, bool) {
	r, ok := ctx.Value(runningKey{}).(*running)
	if !ok {
		return block.Origin{}, false
	}
	return r.origin, true
}

// legacyContentURL is routed when its proposal is submitted, only to see that it would work.
const legacyContentURL = "/cosmos.gov.v1.MsgExecLegacyContent"

// RouteHidden runs the handler of a message that was not visible in its transaction,
// and lets CheckRouted judge it by its selector too.
func RouteHidden(ctx sdk.Context, msg sdk.Msg, handler func(sdk.Context, sdk.Msg) (*sdk.Result, error)) (*sdk.Result, error) {
	if r, ok := ctx.Value(runningKey{}).(*running); ok {
		r.hidden = r.reader.Kind(msg)
		// The handler may fail before it asks, and its sender may go on.
		defer func() { r.hidden = txinfo.Kind{} }()
	}
	return handler(ctx, msg)
}

// CheckRouted refuses a message that was not visible in its transaction, and whose
// class is stricter. What runs outside a transaction, as a passed proposal does, is exempt.
//
// The router gives only a type. A hidden message can thus pass as a visible one of
// its type, but then that one is refused in its turn, and the transaction fails whole.
func CheckRouted(ctx context.Context, typeURL string) error {
	r, ok := ctx.Value(runningKey{}).(*running)
	if !ok || typeURL == legacyContentURL {
		return nil
	}
	if kind := r.hidden; kind.TypeURL == typeURL {
		r.hidden = txinfo.Kind{}
		return r.admits(typeURL, r.table.OfKind(kind))
	}
	if r.unrouted[typeURL]--; r.unrouted[typeURL] >= 0 {
		return nil
	}
	return r.admits(typeURL, r.table.OfType(typeURL))
}

func (r *running) admits(typeURL string, class classes.Class) error {
	switch {
	case class.SealedOnly && !r.class.SealedOnly:
		return types.ErrStricterClass.Wrapf("it sent %s, which runs only from a sealed transaction; seal it", typeURL)
	case class.Delay > r.class.Delay:
		return types.ErrStricterClass.Wrapf("it sent %s, whose delay is %s, after a delay of %s; seal it, or add a message with that delay", typeURL, class.Delay, r.class.Delay)
	case class.Skip < r.class.Skip:
		return types.ErrStricterClass.Wrapf("it may skip evidence, and sent %s, which may not; seal it, or add a message that may not", typeURL)
	}
	return nil
}
