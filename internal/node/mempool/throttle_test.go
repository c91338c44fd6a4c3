package mempool

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestClientsWaitForPeersButNotForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newThrottle()
		turn := func() func() {
			done, err := p.client()
			require.NoError(t, err)
			return done
		}
		wait := func() time.Duration {
			start := time.Now()
			turn()()
			return time.Since(start)
		}
		require.Zero(t, wait(), "on an idle node")

		time.AfterFunc(99*time.Millisecond, p.peer())
		require.Equal(t, 100*time.Millisecond, wait(), "behind a peer")

		time.AfterFunc(time.Minute, turn())
		require.Equal(t, time.Minute, wait(), "behind another client, which waits for a slow block")

		time.Sleep(time.Hour)
		endless, waits := p.peer(), make(chan time.Duration)
		for range maxCredit / passCost {
			require.Zero(t, wait(), "in a burst after a quiet time")
		}
		for range 3 {
			go func() { waits <- wait() }()
		}
		for range 3 {
			require.Equal(t, clientWait, <-waits, "behind a peer that never stops")
		}
		endless()
		require.Zero(t, wait(), "once it has stopped")
	})
}

func TestMoreConnectionsWinNoMoreAndTheExcessIsRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const clients, check = 900, time.Millisecond
		p := newThrottle()
		burst := func() (served, refused int64) {
			var all sync.WaitGroup
			var yes, no atomic.Int64
			for range clients {
				all.Go(func() {
					if done, err := p.client(); err == nil {
						time.Sleep(check)
						yes.Add(1)
						done()
					} else if errors.Is(err, types.ErrLogFull) {
						no.Add(1)
					}
				})
			}
			all.Wait()
			return yes.Load(), no.Load()
		}
		served, _ := burst()
		require.EqualValues(t, clients, served, "while peers have no backlog")

		defer p.peer()()
		served, refused := burst()
		share := int64((refuseAfter - clientWait) / ((1 + peerShares) * check))
		require.GreaterOrEqual(t, served, share)
		// One more goes as the wait ends, and one holds the turn as the rest are refused.
		require.LessOrEqual(t, served, share+2+maxLateClients+int64(maxCredit/passCost))
		require.Equal(t, clients-served, refused)
	})
}
