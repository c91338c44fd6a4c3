package supervisor

import (
	"context"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
)

// State is what the supervisor knows of its network.
type State struct {
	PID   int         `json:"pid"`
	Ready bool        `json:"ready"`
	Nodes []NodeState `json:"nodes"`
	Cut   [][2]string `json:"cut"`
}

// NodeState is one node's process.
type NodeState struct {
	PID int `json:"pid"` // 0 unless it is running
	// Failure says why it exited, if nobody asked it to.
	Failure string `json:"failure"`
}

// Order is a request to the supervisor.
type Order struct {
	// Action is state, start, stop, kill, cut, heal or down.
	Action string `json:"action"`
	Nodes  []int  `json:"nodes"`
	// Link makes cut and heal act on the one link between two Nodes.
	Link bool `json:"link"`
}

// control answers whoever can read the token in the home. No web page can.
func (s *supervisor) control(token string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+token)) != 1 {
			http.Error(w, "this port belongs to another localnet", http.StatusForbidden)
			return
		}
		var order Order
		err := json.NewDecoder(io.LimitReader(r.Body, 1<<12)).Decode(&order)
		if err == nil {
			err = s.obey(r.Context(), order)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusConflict)
			return
		}
		_ = json.NewEncoder(w).Encode(s.state())
	}
}

func (s *supervisor) obey(ctx context.Context, order Order) error {
	side := map[int]bool{}
	for _, i := range order.Nodes {
		if i < 0 || i >= len(s.nodes) {
			return fmt.Errorf("there is no node%d", i)
		}
		side[i] = true
	}
	switch order.Action {
	case "state":
	case "start":
		for i := range side {
			if err := s.restart(ctx, i); err != nil {
				return err
			}
		}
	case "stop", "kill":
		for i := range side {
			s.node(i).stop(order.Action == "kill")
		}
	case "cut", "heal":
		switch {
		case !order.Link:
			s.links.set(side, order.Action == "cut")
		case len(side) == 2 && len(order.Nodes) == 2:
			s.links.links[pair(order.Nodes[0], order.Nodes[1])].SetCut(order.Action == "cut")
		default:
			return errors.New("--link takes two different nodes")
		}
	case "down":
		s.end(errDown)
	default:
		return fmt.Errorf("the running localnet does not know %q: restart it with this binary", order.Action)
	}
	return nil
}

func (s *supervisor) state() State {
	s.mu.Lock()
	defer s.mu.Unlock()
	state := State{PID: os.Getpid(), Ready: s.ready, Nodes: make([]NodeState, len(s.nodes))}
	for i, p := range s.nodes {
		if p.running() {
			state.Nodes[i].PID = p.cmd.Process.Pid
		} else if p != nil && p.failure != nil {
			state.Nodes[i].Failure = p.failure.Error()
		}
		for j := i + 1; j < len(s.nodes); j++ {
			if s.links.links[pair(i, j)].IsCut() {
				state.Cut = append(state.Cut, [2]string{s.Home.Nodes[i].Name, s.Home.Nodes[j].Name})
			}
		}
	}
	return state
}
