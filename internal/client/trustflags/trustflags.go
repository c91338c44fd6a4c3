// Package trustflags holds the flags by which a command is given a trusted header.
package trustflags

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/fairorder/fairchain/internal/client/proven"
)

// The flags' names.
const (
	Height = "trust-height"
	Hash   = "trust-hash"
	period = "trust-period"
	maxAge = "max-header-age"
)

// Add adds the flags, with a default for --max-header-age.
func Add(f *pflag.FlagSet, defaultMaxAge time.Duration) {
	f.Int64(Height, 0, "the height of a block that you know from another source")
	f.String(Hash, "", "that block's hash, in hex")
	f.Duration(period, proven.DefaultPeriod, "for how long a trusted block vouches for later ones; keep it under the unbonding time")
	f.Duration(maxAge, defaultMaxAge, "refuse the newest proven header as stale if it is older")
}

// Read leaves the height 0 if no header was given.
func Read(f *pflag.FlagSet) (root proven.Root, err error) {
	// The getters fail only for a flag of another type.
	text, _ := f.GetString(Hash)
	root.Height, _ = f.GetInt64(Height)
	root.Period, _ = f.GetDuration(period)
	root.MaxAge, _ = f.GetDuration(maxAge)
	root.Hash, err = hex.DecodeString(strings.TrimPrefix(strings.ToLower(text), "0x"))
	switch {
	case root.Period <= 0 || root.MaxAge <= 0:
		return root, errors.New("--trust-period and --max-header-age must be positive, as in 168h and 2m")
	case !f.Changed(Height) && !f.Changed(Hash):
		return root, nil
	case root.Height <= 0 || text == "":
		return root, errors.New("give --trust-height and --trust-hash together")
	case err != nil || len(root.Hash) != sha256.Size:
		return root, errors.New("--trust-hash must be a block's hash: 64 hex digits")
	}
	return root, nil
}
