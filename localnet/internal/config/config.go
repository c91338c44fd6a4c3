// Package config reads Ignite's config.yml.
//
// It accepts the file as people save it, in any letter case and with tabs for
// indentation. It never ignores anything silently: a key that it does not know
// is an error with its line, and a key of Ignite's that has no meaning here
// draws a notice.
package config

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

// The bounds on a config.
const (
	maxBytes      = 1 << 20
	MaxValidators = 20
	maxAccounts   = 1000
)

//go:embed default.yml
var defaultText string

// Config describes a localnet. Two files that mean the same give the same JSON.
type Config struct {
	Accounts   []Account   `json:"accounts"`
	Validators []Validator `json:"validators"`
	Genesis    Overlay     `json:"genesis"`
	Faucet     *Faucet     `json:"faucet,omitempty"`

	// Notices name what the file asks for and the localnet does not do.
	Notices []string `json:"-"`

	file string
}

// Account is funded at genesis. With an address alone it has no key here, and
// with neither an address nor a mnemonic it gets a new key.
type Account struct {
	Name     string    `json:"name"`
	Coins    sdk.Coins `json:"coins"`
	Mnemonic string    `json:"mnemonic,omitempty"`
	Address  string    `json:"address,omitempty"`
	CoinType uint32    `json:"cointype"`
	Number   uint32    `json:"account_number"`
	Index    uint32    `json:"address_index"`

	// Line is where the file lists it, or 0.
	Line int `json:"-"`
}

// Validator is one node. Name is the account that operates it.
type Validator struct {
	Name   string   `json:"name"`
	Bonded sdk.Coin `json:"bonded"`
	App    Overlay  `json:"app"`
	Config Overlay  `json:"config"`
	Client Overlay  `json:"client"`
}

// Faucet hands out the coins of the account Name. A zero Window means that an
// address's allowance is never renewed.
type Faucet struct {
	Name     string        `json:"name"`
	Coins    sdk.Coins     `json:"coins"`
	CoinsMax sdk.Coins     `json:"coins_max"`
	Window   time.Duration `json:"window_ns"`
	Port     int           `json:"port,omitempty"`
}

// BuiltIn is the config of a localnet that is given none, in the chain's own coin.
func BuiltIn(denom string) (*Config, error) {
	return Parse("the built-in config", strings.ReplaceAll(defaultText, "ufair", denom))
}

// Load reads a config file.
func Load(path string, options textfile.Options) (*Config, error) {
	text, err := textfile.ReadText(path, maxBytes, options)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Account returns the account of that name, or nil.
func (c *Config) Account(name string) *Account {
	i := slices.IndexFunc(c.Accounts, func(a Account) bool { return a.Name == name })
	if i < 0 {
		return nil
	}
	return &c.Accounts[i]
}

// WithValidators returns a copy with the first n validators. Any that are
// missing get a new account, with the coins and the stake of the last one.
func (c *Config) WithValidators(n int) *Config {
	c = new(*c)
	c.Accounts, c.Validators = slices.Clone(c.Accounts), slices.Clone(c.Validators)
	last := c.Validators[len(c.Validators)-1]
	for i := len(c.Validators); i < n; i++ {
		name := fmt.Sprintf("validator%d", i)
		for c.Account(name) != nil {
			name += "x"
		}
		coins := c.Account(last.Name).Coins
		c.Accounts = append(c.Accounts, Account{Name: name, Coins: coins, CoinType: sdk.CoinType})
		c.Validators = append(c.Validators, Validator{Name: name, Bonded: last.Bonded})
	}
	c.Validators = c.Validators[:n]
	return c
}
