package supervisor

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"

	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/link"
)

// mesh links every pair of nodes.
type mesh struct {
	links map[[2]int]*link.Link
	// peers holds each node's persistent peers: the others, by way of the links.
	peers []string
	close func()
}

// openMesh lets both ends of each link dial. A node that restarts is then back
// at once, while the others may have backed off for minutes.
func openMesh(h *home.Home) (*mesh, error) {
	ctx, cancel := context.WithCancel(context.Background())
	var proxies sync.WaitGroup
	m := &mesh{links: map[[2]int]*link.Link{}, close: func() { cancel(); proxies.Wait() }}
	for i, from := range h.Nodes {
		var peers []string
		for j, to := range h.Nodes {
			if i == j {
				continue
			}
			listener, err := net.Listen("tcp", home.Loopback(0))
			if err != nil {
				m.close()
				return nil, fmt.Errorf("link %s to %s: %w", from.Name, to.Name, err)
			}
			if i < j {
				m.links[pair(i, j)] = &link.Link{}
			}
			l, route := m.links[pair(i, j)], link.Route{Target: home.Loopback(to.Ports.P2P), Out: from.DelayTo(j), Back: to.DelayTo(i)}
			proxies.Go(func() { l.Serve(ctx, listener, route) })
			peers = append(peers, to.PeerID+"@"+listener.Addr().String())
		}
		m.peers = append(m.peers, strings.Join(peers, ","))
	}
	return m, nil
}

func pair(i, j int) [2]int { return [2]int{min(i, j), max(i, j)} }

// set cuts or heals the links between the nodes in side and the rest, or with
// an empty side every link.
func (m *mesh) set(side map[int]bool, cut bool) {
	for ends, l := range m.links {
		if len(side) == 0 || side[ends[0]] != side[ends[1]] {
			l.SetCut(cut)
		}
	}
}
