package home

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/go-bip39"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

// makeAccounts gives each account of the config its key and address.
func makeAccounts(cfg *config.Config) ([]Account, error) {
	accounts := make([]Account, len(cfg.Accounts))
	owners := map[string]string{}
	for i, w := range cfg.Accounts {
		a, err := makeAccount(w)
		if err != nil {
			return nil, cfg.Errorf(w.Line, "account %q: %w", w.Name, err)
		}
		if other, taken := owners[a.Address]; taken {
			return nil, cfg.Errorf(w.Line, "accounts %q and %q are both %s: give each its own mnemonic or address", other, a.Name, a.Address)
		}
		accounts[i], owners[a.Address] = a, a.Name
	}
	return accounts, nil
}

func makeAccount(w config.Account) (Account, error) {
	a := Account{Name: w.Name, Address: w.Address, Mnemonic: w.Mnemonic}
	if a.Address != "" {
		if _, err := sdk.AccAddressFromBech32(a.Address); err != nil {
			return a, fmt.Errorf("%q is not a %s1… address: %w", a.Address, sdk.GetConfig().GetBech32AccountAddrPrefix(), err)
		}
		if a.Mnemonic == "" {
			return a, nil
		}
	}
	if a.Mnemonic == "" {
		entropy, err := bip39.NewEntropy(256)
		if err != nil {
			return a, err
		}
		if a.Mnemonic, err = bip39.NewMnemonic(entropy); err != nil {
			return a, err
		}
	}
	a.HDPath = hd.CreateHDPath(w.CoinType, w.Number, w.Index).String()
	key, err := a.Key()
	if err != nil {
		return a, err
	}
	if a.Address = key.Address.String(); w.Address != "" && w.Address != a.Address {
		return a, fmt.Errorf("its mnemonic gives %s, not its address %s: remove one of the two", a.Address, w.Address)
	}
	return a, nil
}

// writeKeyrings puts every key in each node's test keyring.
func (h *Home) writeKeyrings(cdc codec.Codec) error {
	ring, err := keyring.New(sdk.KeyringServiceName(), keyring.BackendTest, h.NodeDir(0), nil, cdc)
	if err != nil {
		return err
	}
	for _, a := range h.Accounts {
		if a.Mnemonic == "" {
			continue
		}
		if _, err := ring.NewAccount(a.Name, a.Mnemonic, "", a.HDPath, hd.Secp256k1); err != nil {
			return fmt.Errorf("account %q: %w", a.Name, err)
		}
	}
	const folder = "keyring-test"
	first := os.DirFS(filepath.Join(h.NodeDir(0), folder))
	for i := 1; i < len(h.Nodes); i++ {
		if err := os.CopyFS(filepath.Join(h.NodeDir(i), folder), first); err != nil {
			return err
		}
	}
	return nil
}
