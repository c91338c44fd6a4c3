// Package spendkey keeps deposits' spending keys in a home, one file for each.
// A file is named after its public key, and is not encrypted: it can pay for
// carriers, and cannot withdraw.
package spendkey

import (
	"bytes"
	"crypto/ed25519"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cometbft/cometbft/libs/tempfile"
)

const version = 1

type file struct {
	Version int    `json:"version"`
	Seed    string `json:"seed"`
}

// Path is where a home keeps a public key's secret.
func Path(home string, public []byte) string {
	return filepath.Join(home, "spending-keys", hex.EncodeToString(public)+".json")
}

// Public is the part of a key that a deposit names.
func Public(key ed25519.PrivateKey) []byte { return key.Public().(ed25519.PublicKey) }

// Create makes a key, and returns once it is on disk.
func Create(home string) (ed25519.PrivateKey, error) {
	public, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(file{Version: version, Seed: hex.EncodeToString(key.Seed())})
	if err != nil {
		return nil, err
	}
	path := Path(home, public)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	return key, tempfile.WriteFileAtomic(path, text, 0o600)
}

// Load reads the secret of a public key.
func Load(home string, public []byte) (ed25519.PrivateKey, error) {
	path := Path(home, public)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the deposit's spending key is not in %s: copy that file from the home that opened it, or check --home", path)
	}
	if err != nil {
		return nil, err
	}
	var f file
	err = json.Unmarshal(text, &f)
	if f.Version > version {
		return nil, fmt.Errorf("%s has version %d, and this binary reads version %d: use a newer one", path, f.Version, version)
	}
	seed, seedErr := hex.DecodeString(f.Seed)
	if err != nil || seedErr != nil || len(seed) != ed25519.SeedSize || !bytes.Equal(Public(ed25519.NewKeyFromSeed(seed)), public) {
		return nil, fmt.Errorf("%s is damaged: restore it, or close the deposit and open another", path)
	}
	return ed25519.NewKeyFromSeed(seed), nil
}
