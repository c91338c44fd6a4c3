package load

import (
	"cmp"
	"context"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

const transferGas = 150_000

// sender is one account. It sends transactions index, index+Senders and so on of
// the run, one call at a time and all to one node while that node is up.
type sender struct {
	*run
	index   int
	account *rpc.Account
	payee   sdk.AccAddress
	ready   []signed
}

// signed is what is broadcast, and the hash that runs: the inner one, if sealed.
type signed struct {
	wire []byte
	hash rpc.Hash
	// These two are set for a light carrier.
	inner  []byte
	expiry int64
}

func (s *sender) presign(ctx context.Context) error {
	for n := s.index; n < s.presigned(); n += s.Senders {
		tx, err := s.sign(ctx)
		if err != nil {
			return err
		}
		s.ready = append(s.ready, tx)
	}
	return ctx.Err()
}

func (s *sender) sign(ctx context.Context) (signed, error) {
	draft := rpc.Draft{
		Msgs: []sdk.Msg{banktypes.NewMsgSend(s.account.Address, s.payee, sdk.NewCoins(sdk.NewInt64Coin(s.denom, 1)))},
		Gas:  s.Gas, Unordered: s.Mode == Unordered,
	}
	if s.Message != nil {
		draft.Msgs[0] = s.Message(s.account.Address)
	}
	if !draft.Unordered {
		draft.Sequence = s.account.Sequence
		s.account.Sequence++
	}
	tx, err := s.client.Sign(s.account, draft)
	if err != nil || s.sealer == nil {
		return signed{wire: tx, hash: rpc.HashOf(tx)}, err
	}
	if s.Light {
		return s.sealLight(ctx, tx)
	}
	carrier, err := s.sealer.Seal(ctx, s.account, tx)
	return signed{wire: carrier, hash: rpc.HashOf(tx)}, err
}

func (s *sender) next(ctx context.Context) (signed, error) {
	if len(s.ready) == 0 {
		return s.sign(ctx)
	}
	tx := s.ready[0]
	s.ready[0], s.ready = signed{}, s.ready[1:]
	if s.Light && tx.expiry < s.tracker.height.Load()+minLifeBlocks {
		return s.sealLight(ctx, tx.inner)
	}
	return tx, nil
}

// sendAll sends while open lasts. A call that is under way when it ends is
// finished, so that its transaction is known as accepted or refused.
func (s *sender) sendAll(ctx, open context.Context) error {
	for n := s.index; n < s.Count && open.Err() == nil; n += s.Senders {
		tx, err := s.next(ctx)
		if err != nil {
			return err
		}
		if s.Rate > 0 && !pause(open, time.Until(s.start.Add(time.Duration(float64(n)/s.Rate*float64(time.Second))))) {
			break
		}
		if !s.awaitWindow(open) {
			break
		}
		record := s.tracker.add(tx.hash)
		if !s.deliver(ctx, open, tx, record) && s.Mode != Unordered {
			break // its later sequences could not run
		}
		if s.Mode == Serial && !s.awaitRun(open, record) {
			break
		}
	}
	return ctx.Err()
}

// deliver reports whether a node took tx. A transaction with a sequence is tried
// again after a refusal, because the sender's later ones hang on it. So is one
// that meets a full mempool in a run with no set rate: signing others only to have
// them refused would take the processor from the nodes.
func (s *sender) deliver(ctx, open context.Context, tx signed, r *record) bool {
	for giveUp := time.Now().Add(s.Drain); ; {
		s.calls <- struct{}{}
		sentAt := time.Now()
		err := s.broadcast(ctx, tx.wire)
		<-s.calls
		if s.tracker.answered(r, sentAt, err) {
			return true
		}
		full := s.Rate == 0 && strings.Contains(err.Error(), "mempool is full")
		if s.Mode == Unordered && !full || time.Now().After(giveUp) || !pause(open, 200*time.Millisecond) {
			return false
		}
	}
}

func (s *sender) broadcast(ctx context.Context, tx []byte) error {
	node := cmp.Or(s.Through, s.client.Nodes[s.index%len(s.client.Nodes)])
	switch {
	case s.Async:
		return node.CallJSON(ctx, "broadcast_tx_async", rpc.Params{"tx": tx}, new(struct{}))
	case s.Through != nil:
		return node.Send(ctx, tx)
	}
	return s.client.Send(ctx, s.index, tx)
}

func (s *sender) awaitWindow(open context.Context) bool {
	for s.Window > 0 {
		if accepted, ran := s.tracker.counts(); accepted-ran < s.Window {
			break
		}
		if !pause(open, 25*time.Millisecond) {
			return false
		}
	}
	return true
}

func (s *sender) awaitRun(open context.Context, r *record) bool {
	select {
	case <-r.ran:
		return true
	case <-open.Done():
	case <-time.After(max(s.Drain, 2*time.Minute)):
	}
	return false
}
