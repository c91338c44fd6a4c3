package seal

import (
	"bytes"
	"crypto/ed25519"
	"strings"
	"testing"
	"time"

	sdkmath "cosmossdk.io/math"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var terms = Terms{
	ChainID: "chain", Key: key, Deposit: Deposit{ID: 7, SpendingKey: ed25519.NewKeyFromSeed(make([]byte, 32))},
	GasPrice: sdkmath.LegacyMustNewDecFromStr("0.0251"), ExpiryHeight: 60,
}

func TestLightPaysExactlyAndIsAdmitted(t *testing.T) {
	for _, padding := range []int{0, 1, 31, 1000, 5000} {
		made, err := Light(nil, terms, signedTx(t, func(tx *txtypes.Tx) { tx.Body.Memo += strings.Repeat(".", padding) }))
		require.NoError(t, err)
		body, err := types.EncodeLightCarrier(made)
		require.NoError(t, err)
		require.False(t, bytes.Contains(body, []byte("a secret")))
		carrier, err := types.DecodeLightCarrier(body)
		require.NoError(t, err)

		require.Equal(t, terms.GasPrice.MulInt64(int64(carrier.Gas())).Ceil().TruncateInt().String(), carrier.FeeAmount().String())
		require.True(t, ed25519.Verify(terms.Deposit.SpendingKey.Public().(ed25519.PublicKey), carrier.SignBytes("chain"), carrier.Signature))
		ciphertext, err := sealing.Parse(carrier.Ciphertext)
		require.NoError(t, err)
		require.Equal(t, sealing.Scheme2, ciphertext.Scheme)
		require.NoError(t, sealing.Admit(sealing.Target{ChainID: "chain", KeyID: 3, Key: curve.Gen1, Signer: carrier.Binding()}, ciphertext))
	}
}

func TestLightRefusesBadTerms(t *testing.T) {
	for want, change := range map[string]func(*Terms){
		"spending key": func(terms *Terms) { terms.Deposit.SpendingKey = nil },
		"expiry":       func(terms *Terms) { terms.ExpiryHeight = 0 },
		"negative":     func(terms *Terms) { terms.GasPrice = terms.GasPrice.Neg() },
		"too high":     func(terms *Terms) { terms.GasPrice = sdkmath.LegacyNewDec(2).Power(250) },
	} {
		bad := terms
		change(&bad)
		_, err := Light(nil, bad, signedTx(t, func(*txtypes.Tx) {}))
		require.ErrorContains(t, err, want)
	}
}

func TestLightKeepsItsDistanceFromTheTimeout(t *testing.T) {
	for timeout, want := range map[uint64]int64{0: 60, 70: 60, 69: 59, 11: 1} {
		made, err := Light(nil, terms, signedTx(t, func(tx *txtypes.Tx) { tx.Body.TimeoutHeight = timeout }))
		require.NoError(t, err)
		require.Equal(t, want, made.ExpiryHeight)
	}
	_, err := Light(nil, terms, signedTx(t, func(tx *txtypes.Tx) { tx.Body.TimeoutHeight = 10 }))
	require.ErrorContains(t, err, "too near")
	_, err = Light(nil, terms, signedTx(t, func(tx *txtypes.Tx) { tx.Body.TimeoutTimestamp = new(time.Now().Add(40 * time.Second)) }))
	require.ErrorContains(t, err, "at least 45s from now")
}
