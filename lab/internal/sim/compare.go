package sim

import (
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// maxWorkers bounds memory on a machine with many cores.
const maxWorkers = 8

// Progress is told of each finished run, from several goroutines.
type Progress func(done, total int)

type job struct {
	scenario Scenario
	spec     protocol.Spec
	attack   Attack
}

// Compare runs every protocol under every attack. The results are in the order
// of the protocols, and within each, of the attacks.
func Compare(s Scenario, specs []protocol.Spec, attacks []Attack, progress Progress) ([]Result, error) {
	var jobs []job
	for _, spec := range specs {
		for _, attack := range attacks {
			jobs = append(jobs, job{s, spec, attack})
		}
	}
	return runAll(jobs, progress)
}

func runAll(jobs []job, progress Progress) ([]Result, error) {
	// Bad settings are refused before any time is spent.
	for _, j := range jobs {
		if err := j.scenario.Validate(); err != nil {
			return nil, err
		}
		if _, err := j.scenario.Resolve(j.spec); err != nil {
			return nil, err
		}
	}
	results := make([]Result, len(jobs))
	var done atomic.Int64
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxWorkers))
	for i, j := range jobs {
		group.Go(func() (err error) {
			results[i], err = Run(j.scenario, j.spec, j.attack)
			progress(int(done.Add(1)), len(jobs))
			return err
		})
	}
	return results, group.Wait()
}
