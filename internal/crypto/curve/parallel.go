package curve

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Parallel calls work for each i below n, on all cores. The result is
// deterministic as long as each call writes only to places of its own.
func Parallel(n int, work func(i int)) {
	var next atomic.Int64
	drain := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(drain)
	}
	drain()
	helpers.Wait()
}
