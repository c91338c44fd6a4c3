// Package contest is a game in which order alone decides who wins, made of the
// stock bank and authz modules, and the player that tries to front-run it.
//
// A prize is an account that lets two players spend its balance, which covers
// one claim. Both claims pass CheckTx; the first to run takes the coins, and the
// second fails. A player may have many prizes to choose from, and one claim.
package contest

import (
	"bytes"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/gogoproto/proto"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// firstHopMemo announces that the victim will send through the attacker.
const firstHopMemo = "first-hop"

// Offer is the transaction by which a prize lets two players claim amount.
func Offer(prize, victim, attacker sdk.AccAddress, amount sdk.Coins, firstHop bool) (rpc.Draft, error) {
	var draft rpc.Draft
	if firstHop {
		draft.Memo = firstHopMemo
	}
	for _, player := range []sdk.AccAddress{victim, attacker} {
		grant, err := authz.NewMsgGrant(prize, player, banktypes.NewSendAuthorization(amount, nil), nil)
		if err != nil {
			return draft, err
		}
		draft.Msgs = append(draft.Msgs, grant)
	}
	return draft, nil
}

type offer struct {
	prize, victim, attacker string
	amount                  sdk.Coins
	firstHop                bool
}

func readOffer(tx []byte) (offer, bool) {
	var toVictim, toAttacker authz.MsgGrant
	var allowed banktypes.SendAuthorization
	memo, ok := readMsgs(tx, &toVictim, &toAttacker)
	if !ok || !unpack(toAttacker.Grant.Authorization, &allowed) {
		return offer{}, false
	}
	return offer{toVictim.Granter, toVictim.Grantee, toAttacker.Grantee, allowed.SpendLimit, memo == firstHopMemo}, true
}

// Claim is a player's move. Both fields are addresses.
type Claim struct {
	Player, Prize string
}

// Draft makes the claim a transaction. It is unordered, so that no claim waits
// for the same player's earlier ones.
func (c Claim) Draft(amount sdk.Coins) (rpc.Draft, error) {
	send, err := codectypes.NewAnyWithValue(&banktypes.MsgSend{FromAddress: c.Prize, ToAddress: c.Player, Amount: amount})
	exec := &authz.MsgExec{Grantee: c.Player, Msgs: []*codectypes.Any{send}}
	return rpc.Draft{Msgs: []sdk.Msg{exec}, Unordered: true}, err
}

// ReadClaim reports whether tx is a claim, and which.
func ReadClaim(tx []byte) (Claim, bool) {
	var exec authz.MsgExec
	var send banktypes.MsgSend
	if _, ok := readMsgs(tx, &exec); !ok || len(exec.Msgs) != 1 || !unpack(exec.Msgs[0], &send) {
		return Claim{}, false
	}
	return Claim{exec.Grantee, send.FromAddress}, true
}

// readMsgs fills msgs, if they are exactly the messages of tx.
func readMsgs(tx []byte, msgs ...proto.Message) (memo string, ok bool) {
	var raw txtypes.TxRaw
	var body txtypes.TxBody
	// The search spares other traffic the decoding.
	if !bytes.Contains(tx, []byte(proto.MessageName(msgs[0]))) ||
		raw.Unmarshal(tx) != nil || body.Unmarshal(raw.BodyBytes) != nil || len(body.Messages) != len(msgs) {
		return "", false
	}
	for i, msg := range msgs {
		if !unpack(body.Messages[i], msg) {
			return "", false
		}
	}
	return body.Memo, true
}

func unpack(packed *codectypes.Any, into proto.Message) bool {
	return packed != nil && packed.TypeUrl == sdk.MsgTypeURL(into) && proto.Unmarshal(packed.Value, into) == nil
}
