package mempool

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

func TestClientsWaitForPeersButNotForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newThrottle()
		wait := func() time.Duration {
			start := time.Now()
			p.client(time.After(maxClientWait))()
			return time.Since(start)
		}
		require.Zero(t, wait(), "on an idle node")

		time.AfterFunc(99*time.Millisecond, p.peer())
		require.Equal(t, 100*time.Millisecond, wait(), "behind a peer")

		time.AfterFunc(50*time.Millisecond, p.client(nil))
		require.Equal(t, 50*time.Millisecond, wait(), "behind another client")

		time.Sleep(time.Hour)
		endless, waits := p.peer(), make(chan time.Duration)
		for range maxCredit / passCost {
			require.Zero(t, wait(), "in a burst after a quiet time")
		}
		for range 3 {
			go func() { waits <- wait() }()
		}
		for range 3 {
			require.Equal(t, maxClientWait, <-waits, "behind a peer that never stops")
		}
		endless()
		require.Zero(t, wait(), "once it has stopped")
	})
}
