// Package supervisor is the process that owns a running localnet. It is the
// parent of every node, carries the links between them, and serves the control
// API, the faucet and any page that is mounted beside them.
//
// It signals only its own children, and no node outlives it. Other commands ask
// it to act, through Ask, and send no signal themselves.
package supervisor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"sync"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

// Config says what to run.
type Config struct {
	Home *home.Home
	// Lock is the file that Lock returned for the home.
	Lock *os.File
	// NodeArgs gives the arguments with which this binary runs a node.
	NodeArgs func(node int, peers string) []string
	// Web serves the home's web port, but for /control/. Faucet serves the
	// faucet's port. Either may be nil.
	Web, Faucet http.Handler
	// Gateway starts a server that needs a running chain, and lasts until ctx ends. It may be nil.
	Gateway func(ctx context.Context) error
	// Ready is called once, when transactions can run.
	Ready func()
	// Died is told of a node that exits unasked after Ready. If it is nil, or
	// before Ready, such an exit ends the run.
	Died func(error)
}

var errDown = errors.New("the localnet was told to stop")

type supervisor struct {
	Config
	links *mesh
	end   context.CancelCauseFunc

	mu     sync.Mutex
	nodes  []*process
	ready  bool
	ending bool
}

// Run runs the network until ctx ends or `down` is called, and returns nil
// then. Whatever it returns, every node has exited.
func Run(ctx context.Context, config Config) error {
	running, end := context.WithCancelCause(ctx)
	defer end(nil)
	s := &supervisor{Config: config, end: end, nodes: make([]*process, len(config.Home.Nodes))}
	err := s.run(running)
	if ctx.Err() != nil || errors.Is(err, errDown) {
		return nil
	}
	return err
}

func (s *supervisor) run(ctx context.Context) error {
	release, err := s.Home.HoldPorts()
	if err != nil {
		return err
	}
	s.links, err = openMesh(s.Home)
	release()
	if err != nil {
		return err
	}
	defer s.links.close()
	closeServers, err := s.serve()
	if err != nil {
		return err
	}
	defer closeServers()
	defer s.stopAll()

	for i := range s.nodes {
		if _, err := s.start(i); err != nil {
			return err
		}
	}
	if err := s.awaitReady(ctx); err != nil {
		return err
	}
	if s.Gateway != nil {
		if err := s.Gateway(ctx); err != nil {
			return fmt.Errorf("the gateway cannot start: %w", err)
		}
	}
	s.mu.Lock()
	s.ready = true
	s.mu.Unlock()
	s.Ready()
	<-ctx.Done()
	return context.Cause(ctx)
}

// start runs a node, unless it is running.
func (s *supervisor) start(i int) (*process, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	node := s.Home.Nodes[i]
	if s.ending {
		return nil, errDown
	}
	if s.nodes[i].running() {
		return s.nodes[i], nil
	}
	if err := node.CheckPorts(); err != nil {
		return nil, err
	}
	p, err := startProcess(node.Name, s.Home.LogFile(i), s.Lock, s.NodeArgs(i, s.links.peers[i]))
	if err != nil {
		return nil, err
	}
	s.nodes[i] = p
	go s.watch(p)
	return p, nil
}

func (s *supervisor) watch(p *process) {
	<-p.exited
	s.mu.Lock()
	ready := s.ready
	s.mu.Unlock()
	switch {
	case p.failure == nil:
	case ready && s.Died != nil:
		s.Died(p.failure)
	default:
		s.end(p.failure)
	}
}

// node gives the latest run of a node, or nil before its first.
func (s *supervisor) node(i int) *process {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.nodes[i]
}

func (s *supervisor) stopAll() {
	s.mu.Lock()
	s.ending = true
	s.mu.Unlock()
	var stops sync.WaitGroup
	for i := range s.nodes {
		stops.Go(func() { s.node(i).stop(false) })
	}
	stops.Wait()
}

// restart starts a node, and returns once it answers on all its ports.
func (s *supervisor) restart(ctx context.Context, i int) error {
	p, err := s.start(i)
	if err != nil {
		return err
	}
	node := rpc.NewNode(s.Home.Nodes[i].RPC())
	err = rpc.Until(ctx, startPatience, func() error {
		if !p.running() {
			return nil
		}
		_, err := s.answering(ctx, i, node)
		return err
	})
	if !p.running() {
		return cmp.Or(p.failure, fmt.Errorf("%s was stopped while it started", s.Home.Nodes[i].Name))
	}
	return err
}
