package types

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math/big"
	"slices"

	sdkmath "cosmossdk.io/math"
)

// CarrierLifeBlocks is how far ahead of the block that takes it a light carrier may expire.
const CarrierLifeBlocks = 100

// lightPrefix holds the format's version. No protobuf message starts with a zero byte.
const lightPrefix = "\x00flc\x01"

// ErrNotLightCarrier is DecodeLightCarrier's answer for any other transaction.
var ErrNotLightCarrier = errors.New("not a light carrier")

// FeeAmount is the fee as a number.
func (c *LightCarrier) FeeAmount() sdkmath.Int {
	return sdkmath.NewIntFromBigInt(new(big.Int).SetBytes(c.Fee))
}

// Gas is what the fee pays for, and the room that the carrier takes in its batch.
func (c *LightCarrier) Gas() uint64 { return SealGas(len(c.Ciphertext), c.GasLimit) }

// Binding stands for the carrier's signer when its ciphertext is sealed. So the
// ciphertext's proof covers the deposit, the gas, the fee and the expiry.
func (c *LightCarrier) Binding() []byte {
	b := binary.BigEndian.AppendUint64([]byte("fairorder/light-carrier/v1"), c.DepositId)
	b = binary.BigEndian.AppendUint64(b, c.GasLimit)
	b = binary.BigEndian.AppendUint64(b, uint64(c.ExpiryHeight))
	return append(append(b, byte(len(c.Fee))), c.Fee...)
}

// SignBytes is what the spending key signs.
func (c *LightCarrier) SignBytes(chainID string) []byte {
	sum := sha256.Sum256(c.Ciphertext)
	return slices.Concat(c.Binding(), sum[:], []byte(chainID))
}

// EncodeLightCarrier writes the bytes that are broadcast. Their SHA-256 is the carrier's hash.
func EncodeLightCarrier(c *LightCarrier) ([]byte, error) {
	encoded, err := c.Marshal()
	return append([]byte(lightPrefix), encoded...), err
}

// DecodeLightCarrier accepts only the bytes that EncodeLightCarrier writes. It
// checks neither the signature nor the ciphertext.
func DecodeLightCarrier(body []byte) (*LightCarrier, error) {
	encoded, ok := bytes.CutPrefix(body, []byte(lightPrefix))
	if !ok {
		return nil, ErrNotLightCarrier
	}
	c := new(LightCarrier)
	if err := c.Unmarshal(encoded); err != nil {
		return nil, errors.New("the light carrier is malformed")
	}
	switch again, err := c.Marshal(); {
	case err != nil || !bytes.Equal(again, encoded) || len(c.Fee) > 0 && c.Fee[0] == 0:
		return nil, errors.New("the light carrier is not in its canonical encoding")
	case len(c.Fee) > sdkmath.MaxBitLen/8 || c.ExpiryHeight <= 0 || len(c.Signature) != ed25519.SignatureSize:
		return nil, errors.New("a light carrier needs a fee of at most 32 bytes, an expiry height and a signature of 64 bytes")
	}
	return c, nil
}
