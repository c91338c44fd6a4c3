package types

import (
	"bytes"
	"errors"
	"fmt"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
)

const envelopeTypeURL = "/fairchain.fairorder.v1.MsgEnvelope"

// ErrNotEnvelope is DecodeEnvelope's answer for any other transaction.
var ErrNotEnvelope = errors.New("not an envelope")

// EncodeEnvelope writes the block entry for m: an SDK transaction with one
// message, no signature and an empty fee. It keeps m.Packed only while that
// matches the evidence.
func EncodeEnvelope(m *MsgEnvelope) ([]byte, error) { return envelopeEntry(m.withoutPackedParts()) }

func envelopeEntry(m *MsgEnvelope) ([]byte, error) {
	value, err := m.Marshal()
	if err != nil {
		return nil, err
	}
	body, err := (&txtypes.TxBody{Messages: []*codectypes.Any{{TypeUrl: envelopeTypeURL, Value: value}}}).Marshal()
	if err != nil {
		return nil, err
	}
	auth, err := (&txtypes.AuthInfo{Fee: &txtypes.Fee{}}).Marshal()
	if err != nil {
		return nil, err
	}
	return (&txtypes.TxRaw{BodyBytes: body, AuthInfoBytes: auth}).Marshal()
}

// DecodeEnvelope reads a block entry. It accepts only the bytes that
// EncodeEnvelope writes, so an envelope has no padding and every client can
// decode it. The evidence is as the validators signed it, packed or not.
func DecodeEnvelope(entry []byte) (*MsgEnvelope, error) {
	var raw txtypes.TxRaw
	var body txtypes.TxBody
	if raw.Unmarshal(entry) != nil || body.Unmarshal(raw.BodyBytes) != nil ||
		len(body.Messages) != 1 || body.Messages[0].TypeUrl != envelopeTypeURL {
		return nil, ErrNotEnvelope
	}
	m := new(MsgEnvelope)
	if err := m.Unmarshal(body.Messages[0].Value); err != nil {
		return nil, fmt.Errorf("malformed envelope: %w", err)
	}
	if m.Version != EnvelopeVersion {
		return nil, fmt.Errorf("the envelope has version %d, and this release reads %d", m.Version, EnvelopeVersion)
	}
	if again, err := envelopeEntry(m); err != nil || !bytes.Equal(again, entry) {
		return nil, errors.New("the envelope is not in its canonical encoding")
	}
	if err := m.unpack(); err != nil {
		return nil, fmt.Errorf("malformed envelope: %w", err)
	}
	return m, nil
}
