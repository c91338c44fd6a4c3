package cli

import (
	"context"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/cometbft/cometbft/libs/bytes"
	"github.com/cometbft/cometbft/libs/tempfile"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
)

const (
	gatewayRecordVersion = 1
	trustRefresh         = time.Minute
)

// gatewayRecord is what a gateway keeps in its home from one run to the next.
type gatewayRecord struct {
	Version     int            `json:"version"`
	TrustHeight int64          `json:"trust_height"`
	TrustHash   bytes.HexBytes `json:"trust_hash"`
	// SpendingKey is public. Its secret is with the home's other spending keys.
	SpendingKey bytes.HexBytes `json:"spending_key"`

	home string
}

func (r *gatewayRecord) path() string { return filepath.Join(r.home, "gateway.json") }

func readGatewayRecord(home string) (*gatewayRecord, error) {
	r := &gatewayRecord{Version: gatewayRecordVersion, home: home}
	text, err := os.ReadFile(r.path())
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	switch err := json.Unmarshal(text, r); {
	case r.Version > gatewayRecordVersion:
		return nil, fmt.Errorf("%s has version %d, and this binary reads version %d: use a newer one", r.path(), r.Version, gatewayRecordVersion)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: remove it, and name the deposit with --deposit", r.path())
	}
	return r, nil
}

func (r *gatewayRecord) save() error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return tempfile.WriteFileAtomic(r.path(), text, 0o600)
}

// spendingKey makes the key on the first run.
func (r *gatewayRecord) spendingKey() (ed25519.PrivateKey, error) {
	if len(r.SpendingKey) > 0 {
		return spendkey.Load(r.home, r.SpendingKey)
	}
	key, err := spendkey.Create(r.home)
	if err != nil {
		return nil, err
	}
	r.SpendingKey = spendkey.Public(key)
	return key, r.save()
}

// refresh stores the newest proven header.
func (r *gatewayRecord) refresh(ctx context.Context, nodes *wallet.Client) error {
	header, err := nodes.Header(ctx)
	if err != nil {
		return err
	}
	r.TrustHeight, r.TrustHash = header.Height, header.Hash()
	return r.save()
}

// keepFresh keeps an idle gateway's header within the trusting period.
func (r *gatewayRecord) keepFresh(ctx context.Context, nodes *wallet.Client, log func(string, ...any)) {
	for {
		select {
		case <-time.After(trustRefresh):
		case <-ctx.Done():
			return
		}
		if err := r.refresh(ctx, nodes); err != nil && ctx.Err() == nil {
			log("%s", proven.Printable(err.Error()))
		}
	}
}
