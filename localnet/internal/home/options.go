package home

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/localnet/internal/config"
)

// Honest is the behaviour that undoes an earlier --byzantine.
const Honest = "honest"

// Options are the flags of `up`. A zero or nil value was not given: a new chain
// then follows its config, and an existing one stays as it is.
type Options struct {
	// Chain is no flag, and a new localnet needs it.
	Chain Chain
	// Tried says that this process has started such a genesis already. Cosmos EVM, for one, cannot do so twice.
	Tried bool

	// These shape the genesis.
	Validators     int
	Rule           string
	Shuffle, Blind *bool

	// These can change from one run to the next.
	BasePort  int
	Mempool   string
	Gateway   *bool
	Latency   *netmodel.Latency // with no regions, no delays
	Byzantine map[string]string // behaviours by node name
}

// Resume applies options to an existing localnet, and saves it. cfg is nil if no
// config was given. It refuses whatever would have made another genesis.
func (h *Home) Resume(cfg *config.Config, o Options) error {
	if difference := h.differenceFrom(cfg, o); difference != "" {
		return fmt.Errorf("the chain in %s was made with %s: leave that out to resume it, or add --reset to erase it and start again", h.Dir, difference)
	}
	moved := o.BasePort != 0 && o.BasePort != h.BasePort
	if moved {
		if err := h.assignPorts(o.BasePort); err != nil {
			return err
		}
	}
	if err := cmp.Or(h.applyFaults(o), h.applyGateway(o)); err != nil {
		return err
	}
	if err := h.CheckPorts(); err != nil {
		return err
	}
	if err := h.followNodes(); err != nil {
		return err
	}
	if err := h.writeSettings(moved, o.Mempool); err != nil {
		return err
	}
	return h.Save()
}

func (h *Home) differenceFrom(cfg *config.Config, o Options) string {
	switch {
	case cfg != nil && digest(cfg) != h.Origin.ConfigDigest:
		return "another --config"
	case o.Validators != 0 && o.Validators != len(h.Nodes):
		return fmt.Sprintf("--validators %d, not %d", len(h.Nodes), o.Validators)
	case o.Rule != "" && o.Rule != h.Origin.Rule:
		return fmt.Sprintf("--rule %s, not %s", h.Origin.Rule, o.Rule)
	case o.Shuffle != nil && *o.Shuffle != h.Origin.Shuffle:
		return fmt.Sprintf("--shuffle=%t, not %t", h.Origin.Shuffle, *o.Shuffle)
	case o.Blind != nil && *o.Blind != h.Origin.Blind:
		return fmt.Sprintf("--blind=%t, not %t", h.Origin.Blind, *o.Blind)
	}
	return ""
}

func digest(cfg *config.Config) string {
	data, _ := json.Marshal(cfg) // a Config holds nothing that JSON cannot
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// applyGateway goes by the genesis. If governance has turned blind off since, the gateway says so.
func (h *Home) applyGateway(o Options) error {
	if o.Gateway != nil {
		h.Gateway = *o.Gateway
	}
	if h.Gateway && !h.Origin.Blind {
		return errors.New("--gateway needs a chain that was made with --blind: add it, with --reset if the chain exists")
	}
	return nil
}

func (h *Home) applyFaults(o Options) error {
	for name, behaviour := range o.Byzantine {
		i, err := h.Index(name)
		if err != nil {
			return fmt.Errorf("--byzantine: %w", err)
		}
		if h.Nodes[i].Byzantine = behaviour; behaviour == Honest {
			h.Nodes[i].Byzantine = ""
		}
	}
	if len(h.HonestRPCs()) == 0 {
		return errors.New("--byzantine names every node: leave at least one honest")
	}
	if o.Latency != nil {
		for i := range h.Nodes {
			h.Nodes[i].place(*o.Latency, i, len(h.Nodes))
		}
	}
	return nil
}

func (n *Node) place(latency netmodel.Latency, index, count int) {
	n.Region, n.Delays = "", nil
	if len(latency.Regions) == 0 {
		return
	}
	n.Region, n.Delays = latency.Regions[latency.Region(index)], make([]time.Duration, count)
	for to := range count {
		n.Delays[to] = latency.Between(index, to)
	}
}

func (h *Home) writeSettings(addresses bool, mempool string) error {
	for i := range h.Nodes {
		if addresses {
			if err := h.writeAddresses(i); err != nil {
				return err
			}
		}
		if mempool != "" {
			if err := h.setTOML(i, "config", map[string]any{"mempool.type": mempool}); err != nil {
				return err
			}
		}
	}
	return nil
}
