package load

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// How each sender orders its transactions.
const (
	// Unordered transactions have no sequence, so none waits for another.
	Unordered = "unordered"
	// Serial senders keep one transaction in flight.
	Serial = "serial"
	// Burst senders send sequence after sequence without waiting. A stock chain
	// can lose these.
	Burst = "burst"
)

const usualSenders = 32

// The bounds on one run.
const (
	maxTxs       = 2_000_000
	maxSenders   = 10_000
	maxPresigned = 100_000
)

// Options describe a run. Sending ends at Duration, Count or Stop, whichever
// comes first; those that are zero do not count.
type Options struct {
	// Rate is in transactions a second. Zero is as fast as the nodes take them.
	Rate     float64
	Duration time.Duration
	Count    int
	Stop     <-chan struct{}

	Mode    string // Unordered if empty
	Senders int    // enough for the rate if zero
	Sealed  bool
	// Light seals in light carriers, whatever Sealed says.
	Light bool
	// Message, if set, makes what each transaction holds in place of a transfer, and Gas is its limit.
	Message func(sender sdk.AccAddress) sdk.Msg
	Gas     uint64
	// Window, unless zero, is how many may be accepted and not yet run before senders pause.
	Window int
	// Connections, if set, is how many calls may wait for their answers at once, and
	// replaces Senders. These share a few accounts, so the mode must be Unordered.
	Connections int
	// Async sends with broadcast_tx_async, which answers only that the mempool is full.
	Async bool
	// Through, if set, is sent everything in place of the client's nodes.
	Through *rpc.Node
	// Drain is for how long no transaction may run before the rest count as lost.
	Drain time.Duration

	// Progress, if set, is told what the run is doing.
	Progress func(format string, args ...any)
	// Started, if set, is called as the first transaction goes out, and Drained once the last has run.
	Started, Drained func()
}

// Validate refuses options that describe no run, in the words of the flags.
func (o Options) Validate() error {
	switch {
	case o.Mode != "" && o.Mode != Unordered && o.Mode != Serial && o.Mode != Burst:
		return fmt.Errorf("unknown --mode %q: use %s, %s or %s", o.Mode, Unordered, Serial, Burst)
	case !(o.Rate == 0 || o.Rate >= 0.001 && o.Rate <= maxTxs):
		return fmt.Errorf("--rate %v is out of range: give transactions a second, or 0 for no limit", o.Rate)
	case o.Duration < 0 || o.Drain < 0 || o.Count < 0:
		return errors.New("--duration, --drain and --count cannot be negative")
	case o.Duration == 0 && o.Count == 0 && o.Stop == nil:
		return errors.New("the run has no end: give --duration or --count")
	case o.Count > maxTxs || o.Count == 0 && o.Rate*o.Duration.Seconds() > maxTxs:
		return fmt.Errorf("one run sends at most %d transactions: lower --rate, --duration or --count", maxTxs)
	case o.Senders < 0 || o.Senders > maxSenders:
		return fmt.Errorf("--senders %d is out of range: use 1 to %d", o.Senders, maxSenders)
	case o.Connections > 0 && cmp.Or(o.Mode, Unordered) != Unordered:
		return errors.New("connections share accounts, and so need unordered transactions")
	case (o.Sealed || o.Light) && o.Mode == Burst:
		return errors.New("a sealed burst could open out of sequence: use --mode unordered or serial")
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Mode, o.Sealed = cmp.Or(o.Mode, Unordered), o.Sealed || o.Light
	o.Drain = cmp.Or(o.Drain, 30*time.Second)
	o.Count, o.Gas = cmp.Or(o.Count, maxTxs), cmp.Or(o.Gas, transferGas)
	if o.Rate > 0 && o.Duration > 0 {
		o.Count = int(min(float64(o.Count), math.Ceil(o.Rate*o.Duration.Seconds())))
	}
	if o.Senders == 0 && o.Mode == Serial {
		// A sender waits up to five blocks for each transaction.
		o.Senders = min(int(math.Ceil(5*cmp.Or(o.Rate, 1000))), maxSenders)
	}
	o.Senders = min(cmp.Or(o.Connections, o.Senders, usualSenders), o.Count)
	if o.Progress == nil {
		o.Progress = func(string, ...any) {}
	}
	return o
}

// presigned is how many transactions are signed before the clock starts. The
// rest are signed as they are sent, since an unordered one expires in minutes.
func (o Options) presigned() int {
	// With no rate given, this is more than four nodes take on the same cores.
	cores := float64(runtime.GOMAXPROCS(0))
	rate, seconds := cmp.Or(o.Rate, 400*cores), 120.0
	if o.Sealed {
		rate, seconds = cmp.Or(o.Rate, 250*cores), 30
	}
	if o.Duration > 0 {
		seconds = min(seconds, o.Duration.Seconds())
	}
	return int(min(math.Ceil(rate*seconds), float64(min(o.Count, maxPresigned))))
}
