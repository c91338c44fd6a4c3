// Package keyholder is one validator's side of the threshold keys: it takes part
// in making them, keeps its secrets in files, and releases its shares.
package keyholder

import (
	"crypto/rand"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"cosmossdk.io/log/v2"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/node/metrics"
)

// maxLoggedProblems bounds the memory of what has been logged.
const maxLoggedProblems = 64

// A Holder is one validator's side of the keys. It never fails: a validator
// with a full disk or a lost file still votes, and its log says what is wrong.
// It is safe for concurrent use.
type Holder struct {
	store  *keys.Store
	folder folder
	random io.Reader
	logger log.Logger

	mu       sync.Mutex
	turn     *participation
	loaded   map[uint64]*holding
	released []releasedSection
	logged   map[string]bool
}

// New returns a holder whose secrets are in dir, which it makes when it
// first has one. A nil random means crypto/rand.
func New(store *keys.Store, dir string, random io.Reader, logger log.Logger) *Holder {
	if random == nil {
		random = rand.Reader
	}
	return &Holder{store: store, folder: folder(dir), random: random, logger: logger, loaded: map[uint64]*holding{}, logged: map[string]bool{}}
}

// Message returns what the validator has to say about keys in its vote, in at
// most budgetBytes, or nil. Call it on every vote while shuffle or blind is on,
// with the vote's height and the state before it.
func (h *Holder) Message(ctx sdk.Context, budgetBytes int) []byte {
	h.mu.Lock()
	defer h.mu.Unlock()
	payload, err := h.message(ctx, budgetBytes)
	if err != nil {
		h.logOnce("this validator cannot take part in making the threshold key", err)
		return nil
	}
	return payload
}

func (h *Holder) message(ctx sdk.Context, budgetBytes int) ([]byte, error) {
	if budgetBytes < keys.MinBudgetBytes {
		return nil, fmt.Errorf("a vote has room for %d bytes about keys, and needs %d", budgetBytes, keys.MinBudgetBytes)
	}
	attempt, err := h.store.Attempt(ctx)
	if err != nil {
		return nil, err
	}
	if attempt != nil {
		return h.takePart(ctx, attempt, budgetBytes)
	}
	id, ok, err := h.store.Live(ctx)
	if err != nil || !ok {
		return nil, err
	}
	key, err := h.store.Key(ctx, id)
	if err != nil || h.holding(ctx, key) != nil {
		return nil, err
	}
	metrics.VotesWithoutKeyShare.Inc()
	return keys.EncodeMessage(keys.KindLacking, id), nil
}

// Forget deletes the seeds of attempts that have ended, and the shares of keys
// that are erased, lost or were never finished. Call it with committed state.
func (h *Holder) Forget(ctx sdk.Context) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if err := h.forget(ctx); err != nil {
		h.logOnce("cannot delete spent threshold key files", err)
	}
}

func (h *Holder) forget(ctx sdk.Context) error {
	index, err := h.store.Index(ctx)
	if err != nil {
		return err
	}
	busy, err := h.store.Attempting(ctx)
	if err != nil {
		return err
	}
	if !busy {
		h.turn = nil
	}
	maps.DeleteFunc(h.loaded, func(id uint64, _ *holding) bool { return !slices.Contains(index.HeldIds, id) })
	// A section that nobody asked for still holds the shares.
	h.released = slices.DeleteFunc(h.released, func(r releasedSection) bool { return !slices.Contains(index.HeldIds, r.keyID) })
	return h.folder.sweep(func(prefix string, id uint64) bool {
		// A node that is replaying the chain has files from ahead of its state.
		ended := id < index.LastId || id == index.LastId && !busy
		return ended && (prefix == seedPrefix || !slices.Contains(index.HeldIds, id))
	})
}

// logOnce keeps a lasting problem from filling the log with a line for each vote.
func (h *Holder) logOnce(problem string, err error, keyvals ...any) {
	line := problem + err.Error()
	if h.logged[line] {
		return
	}
	if len(h.logged) >= maxLoggedProblems {
		clear(h.logged)
	}
	h.logged[line] = true
	h.logger.Error(problem, append(keyvals, "err", err)...)
}
