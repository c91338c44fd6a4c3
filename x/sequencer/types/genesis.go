package types

import (
	"crypto/sha256"
	"math"
)

// Validate refuses heads that no chain can have reached.
func (g GenesisState) Validate() error {
	seen := map[string]bool{}
	for _, head := range g.Heads {
		switch err := ValidateNamespace(head.Namespace); {
		case err != nil:
			return ErrInvalidGenesis.Wrap(err.Error())
		case seen[head.Namespace]:
			return ErrInvalidGenesis.Wrapf("the namespace %q has two heads", head.Namespace)
		case head.Count == 0 || head.Count > math.MaxInt64 || len(head.Hash) != sha256.Size:
			return ErrInvalidGenesis.Wrapf("the namespace %q needs a count from 1 to 2^63-1, and a hash of %d bytes", head.Namespace, sha256.Size)
		}
		seen[head.Namespace] = true
	}
	return nil
}
