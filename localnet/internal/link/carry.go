package link

import (
	"bytes"
	"context"
	"io"
	"time"
)

// One direction of a connection holds at most 32 MiB. Beyond that the sender
// blocks, as it would on a full TCP window.
const (
	chunkBytes = 32 << 10
	maxChunks  = 1024
)

type chunk struct {
	data []byte
	due  time.Time
}

// carry copies src to dst, each byte arriving delay after it was sent. Reading
// goes on while earlier bytes wait, so a delay does not lower the bandwidth.
func (l *Link) carry(ctx context.Context, dst io.Writer, src io.Reader, delay time.Duration) {
	inFlight := make(chan chunk, maxChunks)
	go readChunks(ctx, src, delay, inFlight)
	for c := range inFlight {
		if !sleep(ctx, time.Until(c.due)) || !l.waitWhole(ctx) {
			return
		}
		if _, err := dst.Write(c.data); err != nil {
			return
		}
	}
}

func readChunks(ctx context.Context, src io.Reader, delay time.Duration, out chan<- chunk) {
	defer close(out)
	buffer := make([]byte, chunkBytes)
	for {
		n, err := src.Read(buffer)
		if n > 0 {
			select {
			case out <- chunk{bytes.Clone(buffer[:n]), time.Now().Add(delay)}:
			case <-ctx.Done():
				return
			}
		}
		if err != nil {
			return
		}
	}
}

func (l *Link) waitWhole(ctx context.Context) bool {
	healed := l.gate()
	if healed == nil {
		return true
	}
	select {
	case <-healed:
		return true
	case <-ctx.Done():
		return false
	}
}

func sleep(ctx context.Context, d time.Duration) bool {
	if d <= 0 {
		return true
	}
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
