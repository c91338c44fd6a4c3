package proven

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"

	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
	ics23 "github.com/cosmos/ics23/go"
)

// prove checks a proof of one key of one store against an app hash. It returns
// the key's value, or nil if the key is proved absent.
func prove(appHash []byte, store string, key []byte, ops []cmtcrypto.ProofOp) ([]byte, error) {
	var inStore, inApp ics23.CommitmentProof
	if len(ops) != 2 || inStore.Unmarshal(ops[0].Data) != nil || inApp.Unmarshal(ops[1].Data) != nil || inApp.GetExist() == nil {
		return nil, errors.New("the proof is malformed")
	}
	root := inApp.GetExist().Value
	if err := inApp.GetExist().Verify(ics23.TendermintSpec, appHash, []byte(store), root); err != nil {
		return nil, fmt.Errorf("the store is not in the app hash: %w", err)
	}
	switch present, absent := inStore.GetExist(), inStore.GetNonexist(); {
	case present != nil:
		return append([]byte{}, present.Value...), provePresent(root, key, present)
	case absent != nil:
		return nil, proveAbsent(root, key, absent)
	}
	return nil, errors.New("the proof is malformed")
}

func provePresent(root, key []byte, proof *ics23.ExistenceProof) error {
	leaf, err := prehashed(proof)
	if err != nil {
		return err
	}
	return leaf.Verify(prehashedSpec, root, key, leaf.Value)
}

func proveAbsent(root, key []byte, proof *ics23.NonExistenceProof) error {
	if emptyTree := sha256.Sum256(nil); bytes.Equal(root, emptyTree[:]) {
		return nil
	}
	left, leftErr := prehashed(proof.Left)
	right, rightErr := prehashed(proof.Right)
	if err := errors.Join(leftErr, rightErr); err != nil {
		return err
	}
	return (&ics23.NonExistenceProof{Key: key, Left: left, Right: right}).Verify(prehashedSpec, root, key)
}

// gap is the keys strictly between two neighbours. An empty bound is open.
type gap struct{ after, before string }

// gapOf gives all that a proof of absence, which prove has accepted, shows to be absent.
func gapOf(ops []cmtcrypto.ProofOp) (g gap) {
	var proof ics23.CommitmentProof
	_ = proof.Unmarshal(ops[0].Data) // prove has read it
	if left := proof.GetNonexist().Left; left != nil {
		g.after = string(left.Key)
	}
	if right := proof.GetNonexist().Right; right != nil {
		g.before = string(right.Key)
	}
	return g
}

func (g gap) holds(key string) bool { return key > g.after && (g.before == "" || key < g.before) }

// prehashed restates a proof with its value already hashed, which gives the same
// root. ICS 23 refuses a leaf with an empty value, and every nonce in x/auth is
// one, so it could prove neither a nonce nor the absence of a key next to one.
func prehashed(proof *ics23.ExistenceProof) (*ics23.ExistenceProof, error) {
	if proof == nil {
		return nil, nil
	}
	// Some checks of a proof's shape are made only under this very spec.
	if err := proof.CheckAgainstSpec(ics23.IavlSpec); err != nil {
		return nil, err
	}
	leaf, value := *proof.Leaf, sha256.Sum256(proof.Value)
	leaf.PrehashValue = ics23.HashOp_NO_HASH
	return &ics23.ExistenceProof{Key: proof.Key, Value: value[:], Leaf: &leaf, Path: proof.Path}, nil
}

var prehashedSpec = func() *ics23.ProofSpec {
	spec, leaf := *ics23.IavlSpec, *ics23.IavlSpec.LeafSpec
	leaf.PrehashValue, spec.LeafSpec = ics23.HashOp_NO_HASH, &leaf
	return &spec
}()
