package cometpool_test

import (
	"sync"
	"testing"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	cmtmempool "github.com/cometbft/cometbft/mempool"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/client"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/cometpool"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The localnet's comparison with a stock chain covers the rest. It can neither
// fill a log nor hold a check open.

type checker struct {
	cometpool.App
	check func() error
}

func (c checker) CheckTx(*cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	return sdkerrors.ResponseCheckTxWithEvents(c.check(), 0, 0, nil, false), nil
}

func sender(check func() error) func() error {
	pool := cometpool.New(cmtconfig.DefaultMempoolConfig(), checker{check: check}, arrivals.New(arrivals.DefaultBounds(), time.Now))
	return func() error { return cometpool.StockErrors(pool).CheckTx([]byte("tx"), nil, cmtmempool.TxInfo{}) }
}

func TestRefusalsGetTheCodesOfAStockPool(t *testing.T) {
	for code, refusal := range map[uint32]error{
		20: types.ErrLogFull.Wrap("it holds too many"),
		19: sdkerrors.ErrTxInMempoolCache.Wrap("it is in the queue"),
	} {
		send := sender(func() error { return refusal })
		for range 2 {
			require.Equal(t, code, client.CheckCometError(send(), []byte("tx")).Code)
		}
	}
}

func TestWhatIsBeingCheckedIsARepeat(t *testing.T) {
	entered, release := make(chan struct{}), make(chan struct{})
	send := sender(func() error {
		close(entered)
		<-release
		return nil
	})
	var first sync.WaitGroup
	first.Go(func() { _ = send() })
	<-entered
	require.ErrorIs(t, send(), cmtmempool.ErrTxInCache)
	close(release)
	first.Wait()
}
