package txinfo

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
)

// Slots lists what a transaction uses up, one slot for each signer.
func (r *Reader) Slots(tx sdk.Tx) (slots []Slot, err error) {
	if slots = r.extracted(tx); len(slots) == 0 {
		if slots, err = signed(tx); err != nil {
			return nil, err
		}
	}
	if t, ok := tx.(sdk.TxWithUnordered); ok && t.GetUnordered() {
		for i := range slots {
			slots[i].Number, slots[i].Unordered = uint64(t.GetTimeoutTimeStamp().UnixNano()), true
		}
	}
	return slots, nil
}

// extracted gives what the application's adapter finds, if anything. The SDK's
// default panics on a signature that leaves out its public key, which is valid.
func (r *Reader) extracted(tx sdk.Tx) (slots []Slot) {
	if r.Signers == nil {
		return nil
	}
	defer func() { _ = recover() }()
	signers, err := r.Signers.GetSigners(tx)
	if err != nil {
		return nil
	}
	for _, signer := range signers {
		if signer.Signer.Empty() {
			return nil
		}
		slots = append(slots, Slot{Signer: string(signer.Signer), Number: signer.Sequence})
	}
	return slots
}

func signed(tx sdk.Tx) ([]Slot, error) {
	verifiable, ok := tx.(authsigning.SigVerifiableTx)
	if !ok {
		return nil, errors.New("it is not a signed transaction")
	}
	signers, err := verifiable.GetSigners()
	if err != nil {
		return nil, err
	}
	signatures, err := verifiable.GetSignaturesV2()
	if err != nil {
		return nil, err
	}
	if len(signers) == 0 || len(signers) != len(signatures) {
		return nil, fmt.Errorf("it has %d signers and %d signatures; a chain that signs in another way sets abci.Config.Signers", len(signers), len(signatures))
	}
	slots := make([]Slot, len(signers))
	for i, signer := range signers {
		slots[i] = Slot{Signer: string(signer), Number: signatures[i].Sequence}
	}
	return slots, nil
}
