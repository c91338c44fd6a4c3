package supervisor

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// ErrNotRunning says that a home has no supervisor.
var ErrNotRunning = errors.New("the localnet is not running")

// Ask sends an order to the supervisor of the home in dir, and returns the
// state after it.
func Ask(ctx context.Context, dir string, order Order) (state State, err error) {
	notRunning := fmt.Errorf("%w in %s: start it with `fairchaind localnet up`", ErrNotRunning, dir)
	var to contact
	data, err := os.ReadFile(filepath.Join(dir, runFile))
	// Without the lock the file is stale, and its port may be anyone's.
	if err != nil || json.Unmarshal(data, &to) != nil || !InUse(dir) {
		return state, notRunning
	}
	if data, err = json.Marshal(order); err != nil {
		return state, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, to.URL, bytes.NewReader(data))
	if err != nil {
		return state, err
	}
	request.Header.Set("Authorization", "Bearer "+to.Token)
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: startPatience + time.Minute}
	response, err := client.Do(request)
	if err != nil {
		return state, notRunning
	}
	defer func() { _ = response.Body.Close() }()
	if data, err = io.ReadAll(response.Body); err != nil {
		return state, err
	}
	if response.StatusCode != http.StatusOK {
		return state, errors.New(strings.TrimSpace(string(data)))
	}
	err = json.Unmarshal(data, &state)
	return state, err
}

// Down stops the localnet in dir, and returns once its last process has exited.
// It keeps asking, since the supervisor may be starting and not listening yet.
func Down(ctx context.Context, dir string) error {
	return rpc.Until(ctx, 4*stopGrace, func() error {
		if !InUse(dir) {
			return nil
		}
		_, _ = Ask(ctx, dir, Order{Action: "down"})
		return fmt.Errorf("a process of the localnet has not stopped: find it with `lsof %s`", filepath.Join(dir, lockFile))
	})
}
