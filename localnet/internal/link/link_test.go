package link

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

// wire returns the two ends of one direction of a link, and a channel that
// gives the time at which each byte came out.
func wire(t *testing.T, l *Link, delay time.Duration) (io.Writer, <-chan time.Time) {
	t.Helper()
	src, in := io.Pipe()
	out, dst := io.Pipe()
	t.Cleanup(func() { _, _ = in.Close(), out.Close() })
	go l.carry(t.Context(), dst, src, delay)
	arrivals := make(chan time.Time, 100)
	go func() {
		for {
			if _, err := out.Read(make([]byte, 1)); err != nil {
				return
			}
			arrivals <- time.Now()
		}
	}()
	return in, arrivals
}

func TestDelaysOverlap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, arrivals := wire(t, &Link{}, 80*time.Millisecond)
		start := time.Now()
		for range 3 {
			_, err := in.Write([]byte{1})
			require.NoError(t, err)
			time.Sleep(10 * time.Millisecond)
		}
		for _, wantMs := range []int64{80, 90, 100} {
			require.Equal(t, wantMs, (<-arrivals).Sub(start).Milliseconds())
		}
	})
}

func TestCutHoldsBytesUntilHealed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l Link
		in, arrivals := wire(t, &l, 0)
		l.SetCut(true)
		l.SetCut(true)
		_, err := in.Write([]byte{1})
		require.NoError(t, err)
		time.Sleep(time.Hour)
		require.Empty(t, arrivals)

		l.SetCut(false)
		healed := time.Now()
		require.Equal(t, healed, <-arrivals)
	})
}

func TestServeKeepsEveryByteAndStops(t *testing.T) {
	echo, proxy := listen(t), listen(t)
	go func() {
		if conn, err := echo.Accept(); err == nil {
			_, _ = io.Copy(conn, conn)
			_ = conn.Close()
		}
	}()
	ctx, cancel := context.WithCancel(t.Context())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		new(Link).Serve(ctx, proxy, Route{Target: echo.Addr().String(), Out: time.Millisecond})
	}()

	sent := make([]byte, 4<<20)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(sent)
	conn, err := net.Dial("tcp", proxy.Addr().String())
	require.NoError(t, err)
	go func() { _, _ = conn.Write(sent) }()
	got := make([]byte, len(sent))
	_, err = io.ReadFull(conn, got)
	require.NoError(t, err)
	require.True(t, bytes.Equal(sent, got))

	cancel()
	<-stopped
	_, err = conn.Read(got)
	require.Error(t, err)
}

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}
