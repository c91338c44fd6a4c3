// Package faucet hands out test coins, with the requests and limits of Ignite's
// faucet. It answers a request only once the coins have arrived.
package faucet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/rs/cors"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

const (
	maxRequestBytes = 4 << 10
	maxTransfers    = 64 // at one time
)

// ErrNotSent marks an error of Send after which the coins cannot arrive.
var ErrNotSent = errors.New("nothing was sent")

// Send moves coins, and returns when they have arrived.
type Send func(ctx context.Context, to sdk.AccAddress, coins sdk.Coins) error

type faucet struct {
	config.Faucet
	send      Send
	given     *ledger
	transfers chan struct{}
}

// Handler serves POST / and GET /info, to pages of any origin.
func Handler(chainID string, settings config.Faucet, send Send) http.Handler {
	f := &faucet{settings, send, newLedger(settings.CoinsMax, settings.Window), make(chan struct{}, maxTransfers)}
	info := func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, map[string]any{"is_a_faucet": true, "chain_id": chainID, "coins": coinList(f.Coins)})
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", info)
	mux.HandleFunc("GET /info", info)
	mux.HandleFunc("POST /{$}", func(w http.ResponseWriter, r *http.Request) {
		if status, err := f.transfer(w, r); err != nil {
			reply(w, status, map[string]string{"error": err.Error()})
		} else {
			reply(w, status, struct{}{})
		}
	})
	return cors.Default().Handler(mux)
}

func (f *faucet) transfer(w http.ResponseWriter, r *http.Request) (int, error) {
	var req request
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestBytes)).Decode(&req); err != nil {
		return http.StatusBadRequest, fmt.Errorf(`send JSON such as {"address": "fair1…", "coins": ["%s"]}: %w`, f.Coins[0], err)
	}
	to, coins, err := f.read(req)
	if err != nil {
		return http.StatusBadRequest, err
	}
	select {
	case f.transfers <- struct{}{}:
		defer func() { <-f.transfers }()
	default:
		return http.StatusServiceUnavailable, errors.New("the faucet is busy: try again in a few seconds")
	}
	undo, err := f.given.reserve(to.String(), coins, time.Now())
	if err != nil {
		return http.StatusTooManyRequests, err
	}
	// The coins arrive whether or not the client waits, so they count either way.
	if err := f.send(context.WithoutCancel(r.Context()), to, coins); err != nil {
		if errors.Is(err, ErrNotSent) {
			undo()
		}
		return http.StatusInternalServerError, err
	}
	return http.StatusOK, nil
}

type request struct {
	Address string   `json:"address"`
	Coins   []string `json:"coins"`
}

func (f *faucet) read(req request) (sdk.AccAddress, sdk.Coins, error) {
	to, err := sdk.AccAddressFromBech32(strings.TrimSpace(req.Address))
	if err != nil {
		return nil, nil, fmt.Errorf("address %.100q: %w", req.Address, err)
	}
	if len(req.Coins) == 0 {
		return to, f.Coins, nil
	}
	coins, err := sdk.ParseCoinsNormalized(strings.Join(req.Coins, ","))
	if err != nil || coins.IsZero() {
		return nil, nil, fmt.Errorf("coins %.100q: give each denomination once, as in %s", req.Coins, f.Coins[0])
	}
	if !coins.DenomsSubsetOf(f.Coins) {
		return nil, nil, fmt.Errorf("the faucet gives only %s", strings.Join(f.Coins.Denoms(), ", "))
	}
	return to, coins, nil
}

func coinList(coins sdk.Coins) []string { return strings.Split(coins.String(), ",") }

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}
