package simnet

import (
	"encoding/json"
	"math/big"

	"github.com/cometbft/cometbft/crypto/ed25519"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Deposit is one that an account has opened.
type Deposit struct {
	ID  uint64
	Key ed25519.PrivKey

	net *Network
}

// Deposit is the one with the given index, from zero.
func (net *Network) Deposit(index int) *Deposit {
	secret := net.secret("deposit", index)
	return &Deposit{ID: uint64(index + 1), Key: ed25519.GenPrivKeyFromSecret(secret[:]), net: net}
}

func (net *Network) openDeposits(state map[string]json.RawMessage) {
	var total int64
	EditGenesis(state, types.ModuleName, func(g *types.GenesisState) {
		for i, amount := range net.config.Deposits {
			d := net.Deposit(i)
			g.Deposits = append(g.Deposits, types.Deposit{Id: d.ID, Owner: net.Accounts[i].Address.String(), SpendingKey: d.Key.PubKey().Bytes(), Balance: Coins(amount)[0]})
			g.LastDepositId, net.deposits, total = d.ID, i+1, total+amount
		}
	})
	EditGenesis(state, banktypes.ModuleName, func(g *banktypes.GenesisState) {
		g.Balances = append(g.Balances, banktypes.Balance{Address: authtypes.NewModuleAddress(types.ModuleName).String(), Coins: Coins(total)})
	})
}

// Open signs the transaction that opens the chain's next deposit.
func (a *Account) Open(amount int64, edit func(*types.MsgOpenDeposit)) (*Deposit, []byte) {
	d := a.net.Deposit(a.net.deposits)
	a.net.deposits++
	msg := &types.MsgOpenDeposit{Owner: a.Address.String(), SpendingKey: d.Key.PubKey().Bytes(), Amount: Coins(amount)[0]}
	if edit != nil {
		edit(msg)
	}
	return d, a.Sign(Tx{Msgs: []sdk.Msg{msg}})
}

// LightFee is what Deposit.Seal pays: enough for a payment at 0.025 a gas.
const LightFee = 10_000

// Seal wraps a transaction in a light carrier. Edit, if not nil, changes the
// carrier before it is sealed.
func (d *Deposit) Seal(inner []byte, edit func(*types.LightCarrier)) []byte {
	d.net.t.Helper()
	c := &types.LightCarrier{DepositId: d.ID, GasLimit: DefaultGas, Fee: big.NewInt(LightFee).Bytes(), ExpiryHeight: d.net.Height() + 50}
	if edit != nil {
		edit(c)
	}
	c.Ciphertext = d.net.encrypt(sealing.Scheme2, c.Binding(), inner)
	return d.Sign(c)
}

// Sign signs and encodes any carrier.
func (d *Deposit) Sign(c *types.LightCarrier) []byte {
	c.Signature = d.net.bytes(d.Key.Sign(c.SignBytes(ChainID)))
	return d.net.bytes(types.EncodeLightCarrier(c))
}

// Balance is what an address holds.
func (net *Network) Balance(address sdk.AccAddress) int64 {
	n := net.Current()
	return n.App.BankKeeper.GetBalance(n.Context(), address, app.Denom).Amount.Int64()
}

// DepositSurplus is what the module holds, less its deposits and the fees of queued batches.
func (net *Network) DepositSurplus() int64 {
	n := net.Current()
	g, err := n.App.FairOrderKeeper.ExportGenesis(n.Context())
	net.must(err, "export")
	surplus := net.Balance(authtypes.NewModuleAddress(types.ModuleName))
	for _, deposit := range g.Deposits {
		surplus -= deposit.Balance.Amount.Int64()
	}
	for _, batch := range g.Batches {
		surplus -= batch.Fees.AmountOf(app.Denom).Int64()
	}
	return surplus
}

// Duties is what a node's validator has missed.
func (n *Node) Duties() types.Misses {
	current := n.net.Current()
	total, err := current.Parts().Chain.Store.Duties.Total(current.Context(), n.valAddress())
	n.must(err, "duties")
	return total
}
