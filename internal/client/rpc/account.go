package rpc

import (
	"context"
	"fmt"
	"slices"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"golang.org/x/sync/errgroup"
)

// Account is a key and what the chain knows it by.
type Account struct {
	Address sdk.AccAddress
	// Number and Sequence are set by Client.Lookup.
	Number, Sequence uint64

	key    cryptotypes.PrivKey
	public cryptotypes.PubKey
}

func newAccount(key cryptotypes.PrivKey) *Account {
	public := key.PubKey()
	return &Account{Address: sdk.AccAddress(public.Address()), key: key, public: public}
}

// Derive returns the account that a label stands for. Anyone who knows the
// label has the key, so it is for test networks only.
func Derive(label string) *Account {
	return newAccount(secp256k1.GenPrivKeyFromSecret([]byte("fairchain test account/" + label)))
}

// FromMnemonic returns the account at an HD path, or at the usual one for "".
func FromMnemonic(mnemonic, path string) (*Account, error) {
	if path == "" {
		path = sdk.FullFundraiserPath
	}
	secret, err := hd.Secp256k1.Derive()(mnemonic, "", path)
	if err != nil {
		return nil, err
	}
	return newAccount(hd.Secp256k1.Generate()(secret)), nil
}

// Lookup fills in the accounts' numbers and sequences from committed state.
func (c *Client) Lookup(ctx context.Context, accounts ...*Account) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(8)
	for _, a := range accounts {
		group.Go(func() error {
			request := &authtypes.QueryAccountInfoRequest{Address: a.Address.String()}
			res, err := authtypes.NewQueryClient(c).AccountInfo(ctx, request)
			if err != nil {
				return fmt.Errorf("look up account %s: %w", a.Address, err)
			}
			a.Number, a.Sequence = res.Info.AccountNumber, res.Info.Sequence
			return nil
		})
	}
	return group.Wait()
}

// Balance gives an address's committed balance.
func (c *Client) Balance(ctx context.Context, address sdk.AccAddress, denom string) (sdk.Coin, error) {
	res, err := banktypes.NewQueryClient(c).Balance(ctx, &banktypes.QueryBalanceRequest{Address: address.String(), Denom: denom})
	if err != nil {
		return sdk.Coin{}, err
	}
	return *res.Balance, nil
}

// Fund gives each account the same coins, and returns once every node that
// answers has them and the accounts can sign.
func (c *Client) Fund(ctx context.Context, from *Account, each sdk.Coins, accounts ...*Account) error {
	const perTx, gasEach = 100, 60_000
	var txs [][]byte
	for batch := range slices.Chunk(accounts, perTx) {
		total := each.MulInt(math.NewInt(int64(len(batch))))
		send := &banktypes.MsgMultiSend{Inputs: []banktypes.Input{banktypes.NewInput(from.Address, total)}}
		for _, a := range batch {
			send.Outputs = append(send.Outputs, banktypes.NewOutput(a.Address, each))
		}
		tx, err := c.Sign(from, Draft{Msgs: []sdk.Msg{send}, Gas: DefaultGas + gasEach*uint64(len(batch)), Unordered: true})
		if err != nil {
			return err
		}
		txs = append(txs, tx)
	}
	if err := c.Run(ctx, txs...); err != nil {
		return fmt.Errorf("fund %d accounts from %s: %w", len(accounts), from.Address, err)
	}
	return c.Lookup(ctx, accounts...)
}
