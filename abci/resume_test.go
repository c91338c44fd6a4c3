package abci_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// A simulated node keeps no journal, so these tests give it one.
func restartWithJournal(t *testing.T, n *simnet.Node, meanwhile func()) (cutoffMs int64) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "arrivals")
	saving := n.Parts().Mempool.Resume(path)
	meanwhile()
	_, cutoffMs = n.Log().Cut(0, nil)
	saving.Cut(cutoffMs)
	require.NoError(t, saving.Close())
	n.Skew = 0
	n.Restart()
	require.NoError(t, n.Parts().Mempool.Resume(path).Close())
	return cutoffMs
}

func TestNoStampAfterARestartIsBehindAReportedCutoff(t *testing.T) {
	net := with(t)
	n, stamped, later, waiting := net.Nodes[0], net.Accounts[0].Next(), net.Accounts[1].Next(), net.Accounts[1].Next()
	var stampMs int64
	cutoffMs := restartWithJournal(t, n, func() {
		net.Send(stamped, n)
		net.Send(waiting, n)
		stampMs, n.Skew = n.Status(stamped).StampMs, 10*time.Second
	})
	require.Equal(t, stampMs, n.Status(stamped).StampMs)
	require.Equal(t, arrivals.Waiting, n.Status(waiting).State)
	net.Send(later, n)
	require.Greater(t, n.Status(later).StampMs, cutoffMs)
	require.Greater(t, n.Status(waiting).StampMs, cutoffMs)
}

func TestARestartMendsAClockThatWasFarAhead(t *testing.T) {
	net := with(t)
	n, tx := net.Nodes[0], net.Accounts[0].Next()
	restartWithJournal(t, n, func() {
		n.Skew = 24 * time.Hour
		net.Send(tx, n)
	})
	require.InDelta(t, net.Now().UnixMilli(), n.Status(tx).StampMs, 10)
	require.Len(t, n.Logged("the saved stamps are ahead of the clock"), 1)
}

func TestWhatRanMeanwhileIsNotRestored(t *testing.T) {
	net := with(t)
	n, tx := net.Nodes[0], net.Accounts[0].Next()
	restartWithJournal(t, n, func() {
		net.Send(tx)
		n.Cut = true
		net.Await(5, tx)
		n.Cut = false
	})
	require.True(t, n.Log().Empty())
	require.Len(t, n.Logged(`"saved":1,"still_valid":0`), 1)
}
