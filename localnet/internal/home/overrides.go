package home

import (
	"fmt"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

func (b *builder) overrideAll() error {
	for i := range b.home.Nodes {
		if err := b.override(i); err != nil {
			return err
		}
	}
	return nil
}

// override merges a validator's app, config and client sections into its files.
func (b *builder) override(i int) error {
	v, name := b.config.Validators[i], b.home.Nodes[i].Name
	for _, file := range []struct {
		name    string
		overlay config.Overlay
	}{{"app", v.App}, {"config", v.Config}, {"client", v.Client}} {
		err := editTOML(b.home.tomlFile(i, file.name), func(tree map[string]any) error {
			merged, err := file.overlay.MergeInto(tree, config.Target{
				// These files change with each SDK, and the nodes ignore stray keys.
				Optional: func(string) bool { return true },
				Check: func(tree map[string]any) error {
					if err := checkSettings(file.name, tree); err != nil {
						return fmt.Errorf("the %s section of validator %q: %w", file.name, v.Name, err)
					}
					return nil
				},
			})
			b.record(name+"."+file.name, merged)
			return err
		})
		if err != nil {
			return err
		}
	}
	if _, set := b.summary.Settings[name+".config.p2p.persistent_peers"]; set {
		b.notice("%s: the localnet links the nodes itself, so p2p.persistent_peers is ignored", name)
	}
	if b.options.BasePort != 0 {
		return nil
	}
	return b.adoptPorts(&b.home.Nodes[i])
}

// adoptPorts takes the ports of any addresses that the config gives a node.
func (b *builder) adoptPorts(n *Node) error {
	for _, address := range []struct {
		path string
		port *int
	}{
		{"config.p2p.laddr", &n.Ports.P2P},
		{"config.rpc.laddr", &n.Ports.RPC},
		{"app.api.address", &n.Ports.API},
		{"app.grpc.address", &n.Ports.GRPC},
	} {
		text, set := b.summary.Settings[n.Name+"."+address.path].(string)
		if !set {
			continue
		}
		port, notice, err := config.LoopbackPort(text)
		if err != nil {
			return fmt.Errorf("%s of validator %q: %w", address.path, n.Account, err)
		}
		if *address.port = port; notice != "" {
			b.notice("%s", notice)
		}
	}
	return nil
}
