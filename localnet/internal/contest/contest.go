// Package contest is a game in which order alone decides who wins, and the player
// that tries to front-run it. A victim claims one of several prizes, and the
// attacker wins if it has claimed the same one first.
//
// On any chain, a prize can be an account that lets two players spend its balance,
// which covers one claim: the second fails. In a market it is one side of a pool,
// and the second gets the worse price.
package contest

import (
	"bytes"
	"fmt"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/gogoproto/proto"

	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// Claim is a player's move. The player is an address.
type Claim struct {
	Player, Prize string
}

// Spend is the message that claims an account's balance.
func (c Claim) Spend(amount sdk.Coins) (sdk.Msg, error) {
	send, err := codectypes.NewAnyWithValue(&banktypes.MsgSend{FromAddress: c.Prize, ToAddress: c.Player, Amount: amount})
	return &authz.MsgExec{Grantee: c.Player, Msgs: []*codectypes.Any{send}}, err
}

// Side is the prize that one claims by selling a coin to a pool.
func Side(pool uint64, sold string) string { return fmt.Sprintf("%d/%s", pool, sold) }

// ReadClaim reports whether tx ends in a claim, and which.
func ReadClaim(tx []byte) (Claim, bool) {
	var swap swaptypes.MsgSwap
	if readLast(tx, &swap) {
		return Claim{Player: swap.Sender, Prize: Side(swap.PoolId, swap.CoinIn.Denom)}, true
	}
	var exec authz.MsgExec
	var send banktypes.MsgSend
	if !readLast(tx, &exec) || len(exec.Msgs) != 1 || !unpack(exec.Msgs[0], &send) {
		return Claim{}, false
	}
	return Claim{Player: exec.Grantee, Prize: send.FromAddress}, true
}

// readLast fills msg, if the last message of tx is of its type.
func readLast(tx []byte, msg proto.Message) bool {
	var raw txtypes.TxRaw
	var body txtypes.TxBody
	// The search spares other traffic the decoding.
	return bytes.Contains(tx, []byte(proto.MessageName(msg))) &&
		raw.Unmarshal(tx) == nil && body.Unmarshal(raw.BodyBytes) == nil &&
		len(body.Messages) > 0 && unpack(body.Messages[len(body.Messages)-1], msg)
}

func unpack(packed *codectypes.Any, into proto.Message) bool {
	return packed != nil && packed.TypeUrl == sdk.MsgTypeURL(into) && proto.Unmarshal(packed.Value, into) == nil
}
