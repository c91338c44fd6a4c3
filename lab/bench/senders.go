package bench

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/cosmos/gogoproto/proto"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

const (
	txBytes = 256
	txGas   = 100_000
	// firstNumber is above the account numbers of the driver's own accounts.
	firstNumber = 10_000
)

// senders sign bank sends of exactly txBytes. Their public keys are in genesis,
// since a send that carries one is larger than that.
type senders struct {
	r         *run
	keys      []*secp256k1.PrivKey
	addresses []string
	sent      int
}

func (r *run) newSenders(count int) *senders {
	s := &senders{r: r}
	for i := range count {
		key := secp256k1.GenPrivKeyFromSecret(fmt.Append(nil, "bench ", i))
		s.keys, s.addresses = append(s.keys, key), append(s.addresses, sdk.AccAddress(key.PubKey().Address()).String())
	}
	return s
}

func (s *senders) genesis(state map[string]json.RawMessage) {
	simnet.EditGenesis(state, authtypes.ModuleName, func(g *authtypes.GenesisState) {
		for i, key := range s.keys {
			public := key.PubKey()
			g.Accounts = append(g.Accounts, s.pack(authtypes.NewBaseAccount(public.Address().Bytes(), public, uint64(firstNumber+i), 0)))
		}
	})
	simnet.EditGenesis(state, banktypes.ModuleName, func(g *banktypes.GenesisState) {
		for _, address := range s.addresses {
			g.Balances = append(g.Balances, banktypes.Balance{Address: address, Coins: simnet.Coins(1e9)})
		}
	})
}

// next takes the senders in turn.
func (s *senders) next() []byte {
	i, sequence := s.sent%len(s.keys), uint64(s.sent/len(s.keys))
	s.sent++
	body := &txtypes.TxBody{Memo: "-", Messages: []*codectypes.Any{s.pack(&banktypes.MsgSend{
		FromAddress: s.addresses[i], ToAddress: s.addresses[(i+1)%len(s.keys)], Amount: simnet.Coins(1),
	})}}
	direct := &txtypes.ModeInfo{Sum: &txtypes.ModeInfo_Single_{Single: &txtypes.ModeInfo_Single{Mode: signing.SignMode_SIGN_MODE_DIRECT}}}
	raw := &txtypes.TxRaw{BodyBytes: s.encode(body), Signatures: [][]byte{make([]byte, 64)}, AuthInfoBytes: s.encode(&txtypes.AuthInfo{
		SignerInfos: []*txtypes.SignerInfo{{ModeInfo: direct, Sequence: sequence}},
		Fee:         &txtypes.Fee{Amount: simnet.Coins(2500), GasLimit: txGas},
	})}
	body.Memo += strings.Repeat("-", txBytes-raw.Size())
	raw.BodyBytes = s.encode(body)
	var err error
	raw.Signatures[0], err = s.keys[i].Sign(s.encode(&txtypes.SignDoc{
		BodyBytes: raw.BodyBytes, AuthInfoBytes: raw.AuthInfoBytes, ChainId: simnet.ChainID, AccountNumber: uint64(firstNumber + i),
	}))
	s.r.must(err)
	return s.encode(raw)
}

func (s *senders) encode(m proto.Message) []byte {
	encoded, err := proto.Marshal(m)
	s.r.must(err)
	return encoded
}

func (s *senders) pack(m proto.Message) *codectypes.Any {
	packed, err := codectypes.NewAnyWithValue(m)
	s.r.must(err)
	return packed
}
