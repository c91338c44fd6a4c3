package simulation_test

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simulation"
)

var (
	first = flag.Uint64("seed", 0, "the first seed")
	seeds = flag.Uint64("seeds", 8, "how many seeds to run")
	trace = flag.Bool("trace", false, "print every event")
)

func TestMain(m *testing.M) {
	// Each app builds and drops tens of megabytes of protobuf descriptors.
	debug.SetGCPercent(800)
	os.Exit(m.Run())
}

func TestSimulation(t *testing.T) {
	out, reached := io.Discard, map[string]int{}
	if *trace {
		out = os.Stdout
	}
	for seed := *first; seed < *first+*seeds; seed++ {
		passed := t.Run(fmt.Sprint("seed-", seed), func(t *testing.T) {
			for what := range simulation.Run(t, seed, out).Reached {
				reached[what]++
			}
		})
		if !passed {
			t.Logf("replay with: make simulate SEED=%d SEEDS=1 TRACE=true", seed)
		}
	}
	for _, what := range slices.Sorted(maps.Keys(reached)) {
		t.Logf("%5d seeds: %s", reached[what], what)
	}
}

func TestASeedReplaysExactly(t *testing.T) {
	const everythingOn = 9
	require.Equal(t, simulation.Run(t, everythingOn, io.Discard), simulation.Run(t, everythingOn, io.Discard))
}
