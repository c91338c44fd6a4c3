// Package dashboard is one page that shows a chain's ordering as it happens. Its
// source is in web/, and its built form in static/ is part of the binary.
//
// The page talks only to this server, and this server only to the nodes that it
// was given. It answers only under a loopback name, and only to its own page.
package dashboard

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"sync"
)

//go:embed static
var static embed.FS

// Race runs the race, and returns a result to be sent as JSON.
type Race func(ctx context.Context, firstHop bool) (any, error)

// Config says what the page shows.
type Config struct {
	// Nodes are CometBFT RPCs. The first that answers is used.
	Nodes []string
	// Race is nil where there is none to run.
	Race Race
}

type server struct {
	nodes  nodes
	race   Race
	racing sync.Mutex
}

// New returns the page and its API. Serve it on loopback.
func New(config Config) (http.Handler, error) {
	list, err := dial(config.Nodes)
	if err != nil {
		return nil, err
	}
	files, err := fs.Sub(static, "static")
	if err != nil {
		return nil, err
	}
	s, mux := &server{nodes: list, race: config.Race}, http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.Handle("GET /api/chain", answer(s.chain))
	mux.Handle("GET /api/block/{height}", answer(s.block))
	mux.Handle("GET /api/tx/{hash}", answer(s.tx))
	mux.Handle("POST /api/race", answer(s.runRace))
	return guard(mux), nil
}

// refusal is an error with a status of its own. Any other is the node's.
type refusal struct {
	error
	status int
}

func refuse(status int, why string) error { return refusal{errors.New(why), status} }

func answer(ask func(*http.Request) (any, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		result, err := ask(r)
		w.Header().Set("Content-Type", "application/json")
		if err != nil {
			status := http.StatusBadGateway
			if refused, ok := errors.AsType[refusal](err); ok {
				status = refused.status
			}
			w.WriteHeader(status)
			result = map[string]string{"error": err.Error()}
		}
		_ = json.NewEncoder(w).Encode(result) // the page has gone
	})
}

func (s *server) runRace(r *http.Request) (any, error) {
	if s.race == nil {
		return nil, refuse(http.StatusNotFound, "races run only on a localnet")
	}
	var request struct {
		FirstHop bool `json:"first_hop"`
	}
	if json.NewDecoder(http.MaxBytesReader(nil, r.Body, 1<<10)).Decode(&request) != nil {
		return nil, refuse(http.StatusBadRequest, `send {"first_hop": false} or {"first_hop": true}`)
	}
	if !s.racing.TryLock() {
		return nil, refuse(http.StatusConflict, "a race is running: wait for its end")
	}
	defer s.racing.Unlock()
	return s.race(r.Context(), request.FirstHop)
}
