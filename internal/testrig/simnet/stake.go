package simnet

import (
	"bytes"

	"github.com/cometbft/cometbft/crypto/ed25519"
	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/math"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdked25519 "github.com/cosmos/cosmos-sdk/crypto/keys/ed25519"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

func (n *Node) newKey() {
	secret := n.net.secret("consensus key", n.Index, len(n.keys))
	n.keys = append(n.keys, ed25519.GenPrivKeyFromSecret(secret[:]))
}

func (n *Node) publicKey() cryptotypes.PubKey {
	return &sdked25519.PubKey{Key: n.keys[len(n.keys)-1].PubKey().Bytes()}
}

func (n *Node) keyFor(address []byte) ed25519.PrivKey {
	for _, key := range n.keys {
		if bytes.Equal(key.PubKey().Address(), address) {
			return key
		}
	}
	return nil
}

func (n *Node) valAddress() string { return sdk.ValAddress(n.Operator.Address).String() }

// seat finds the node among the validators of the next block. After a rotation it
// signs with whichever of its keys is there.
func (n *Node) seat() (position int, v *cmttypes.Validator) {
	for i, v := range n.net.state.Validators.Validators {
		if n.keyFor(v.Address) != nil {
			return i, v
		}
	}
	return -1, nil
}

// Power is the node's voting power on the next block.
func (n *Node) Power() int64 {
	if _, v := n.seat(); v != nil {
		return v.VotingPower
	}
	return 0
}

// Join makes the node a validator. The Operator signs this and the messages below.
func (n *Node) Join(power int64) sdk.Msg {
	none := math.LegacyZeroDec()
	msg, err := stakingtypes.NewMsgCreateValidator(n.valAddress(), n.publicKey(), stake(power),
		stakingtypes.Description{Moniker: n.String()}, stakingtypes.NewCommissionRates(none, none, none), math.OneInt())
	n.must(err, "join")
	return msg
}

// Bond adds power, or takes it away if it is negative. Taking all removes the validator.
func (n *Node) Bond(power int64) sdk.Msg {
	if power < 0 {
		return stakingtypes.NewMsgUndelegate(n.Operator.Address.String(), n.valAddress(), stake(-power))
	}
	return stakingtypes.NewMsgDelegate(n.Operator.Address.String(), n.valAddress(), stake(power))
}

// Unjail asks for a jailed validator's return.
func (n *Node) Unjail() sdk.Msg { return slashingtypes.NewMsgUnjail(n.valAddress()) }

// RotateKey gives the node a further consensus key, and asks the chain to use it.
func (n *Node) RotateKey() sdk.Msg { // SDK 0.55+
	n.newKey()
	key, err := codectypes.NewAnyWithValue(n.publicKey())
	n.must(err, "rotate")
	return &stakingtypes.MsgRotateConsPubKey{ValidatorAddress: n.valAddress(), NewPubkey: key}
}
