// Package adversary makes a validator misbehave. Each behaviour wraps the honest
// application at its ABCI boundary, so the chain's own code has no switch for it.
// A wrapper changes what the node says, and never how it executes a block.
package adversary

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"cosmossdk.io/log/v2"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/localnet/internal/home"
)

// The behaviours that play in races. The first only answers, and a race has the
// second make late choices too.
const (
	Frontrun   = "frontrun"
	LateChoice = "late-choice"
)

const (
	skew       = "skew"
	skewOffset = time.Hour
)

var behaviours = map[string]func(*node) servertypes.Application{
	Frontrun:     newFrontrunner,
	LateChoice:   newFrontrunner,
	"lie":        func(n *node) servertypes.Application { return liar{n} },
	"censor":     func(n *node) servertypes.Application { return censor{n} },
	"withhold":   func(n *node) servertypes.Application { return withholder{n} },
	"garbage":    func(n *node) servertypes.Application { return babbler{n} },
	"pad":        func(n *node) servertypes.Application { return padder{n} },
	"equivocate": func(n *node) servertypes.Application { return equivocator{n} },
	skew:         func(n *node) servertypes.Application { return n },
}

// Names lists the behaviours.
func Names() []string { return slices.Sorted(maps.Keys(behaviours)) }

// Clock is the one that a node stamps arrivals by, or nil for the system's.
func Clock(n home.Node) func() time.Time {
	if n.Byzantine != skew {
		return nil
	}
	return func() time.Time { return time.Now().Add(skewOffset) }
}

// Wrap gives the application of a localnet's node: the honest one, unless the
// home gives that node a behaviour.
func Wrap(honest servertypes.Application, logger log.Logger, h *home.Home, index int) (servertypes.Application, error) {
	name := h.Nodes[index].Byzantine
	if name == "" {
		return honest, nil
	}
	wrap, known := behaviours[name]
	if !known {
		return nil, fmt.Errorf("this binary has no behaviour %q: run up with --byzantine %s=honest", name, h.Nodes[index].Name)
	}
	logger.Warn("this validator misbehaves on purpose", "behaviour", name)
	return wrap(&node{Application: honest, home: h, index: index}), nil
}
