package shares

import (
	"maps"
	"slices"

	"github.com/fairorder/fairchain/internal/node/panics"
)

// startWork does a commit's arithmetic off the consensus path. There is one
// worker at most, and the tasks of a batch leave the pool with it, so a node
// that is catching up builds no backlog.
func (p *Pool) startWork() {
	p.mu.Lock()
	busy := p.working
	p.working = true
	p.mu.Unlock()
	switch {
	case busy:
	case p.config.Simulated:
		p.work()
	default:
		go p.work()
	}
}

func (p *Pool) work() {
	for task := p.nextTask(); task != nil; task = p.nextTask() {
		if err := p.run(task); err != nil {
			p.config.Logger.Error("could not make or check shares", "cause", err)
		}
	}
}

func (p *Pool) run(task func()) (err error) {
	defer panics.Recover(p.config.Logger, &err)
	task()
	return nil
}

// nextTask puts this validator's own shares first, as the next proposer waits for them.
func (p *Pool) nextTask() func() {
	p.mu.Lock()
	defer p.mu.Unlock()
	numbers := slices.Sorted(maps.Keys(p.batches))
	for _, number := range numbers {
		if b := p.batches[number]; b.own != nil && b.round <= uint64(p.height) {
			own := b.own
			b.own = nil
			return func() { p.release(b, own()) }
		}
	}
	if m, ok := p.early.take(uint64(p.height)); ok {
		return func() { _ = p.insert(m) } // A bad one is counted, and its sender is not known.
	}
	for _, number := range numbers {
		b := p.batches[number]
		for validator, shares := range b.unchecked {
			delete(b.unchecked, validator)
			return func() { b.keep(shares) }
		}
	}
	p.working = false
	return nil
}

func (p *Pool) release(b *batch, own []byte) {
	if own != nil {
		p.send(b, newMessage(b.round, own))
		b.keep(own)
	}
}

func (b *batch) keep(shares []byte) {
	if b.collection.Wants(shares) {
		b.collection.Add(shares)
	}
}
