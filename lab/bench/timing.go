package bench

import (
	"runtime"
	"syscall"
	"time"
)

// duration is in milliseconds.
type duration struct{ wall, cpu float64 }

// timed collects garbage first, so that one step does not pay for the others'.
func timed(step func()) duration {
	runtime.GC()
	start, before := time.Now(), cpuTime()
	step()
	return duration{milliseconds(time.Since(start)), milliseconds(cpuTime() - before)}
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
