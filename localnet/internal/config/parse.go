package config

import (
	"fmt"
	"math"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/go-bip39"
	"go.yaml.in/yaml/v3"
)

// Parse reads the text of a config.yml. Messages call it file.
func Parse(file, text string) (*Config, error) {
	p := &parser{file: file}
	root, err := p.document(text)
	if err != nil {
		return nil, err
	}
	c := p.config(root)
	c.Notices = p.notices
	return c, p.err
}

func (p *parser) config(root *yaml.Node) *Config {
	c := &Config{file: p.file}
	var accounts, validators []*yaml.Node
	var faucet *yaml.Node
	oldLayout := func(n *yaml.Node) {
		p.fail(n.Line, "this is Ignite's version 0 layout: convert it with `ignite doctor`, or list the nodes under validators")
	}
	known := fields{
		"version":    p.version,
		"accounts":   func(n *yaml.Node) { accounts = items(n) },
		"validators": func(n *yaml.Node) { validators = items(n) },
		"genesis":    func(n *yaml.Node) { c.Genesis = p.overlay(n, "genesis") },
		"faucet":     func(n *yaml.Node) { faucet = n },
	}
	for _, e := range p.entries(root, "the config") {
		if fold(e.key) == "validator" {
			oldLayout(e.value)
		}
	}
	p.section(root, "the config", known,
		"build", "client", "validation", "default_denom", "minimal", "include", "plugins", "apps", "init", "host")

	switch {
	case len(accounts) == 0 || len(accounts) > maxAccounts:
		p.fail(root.Line, "found %d accounts: list 1 to %d under accounts", len(accounts), maxAccounts)
	case len(validators) == 0 || len(validators) > MaxValidators:
		p.fail(root.Line, "found %d validators: list 1 to %d under validators", len(validators), MaxValidators)
	}
	if p.err != nil {
		return c
	}
	for _, n := range accounts {
		c.Accounts = append(c.Accounts, p.account(n, c))
	}
	for _, n := range validators {
		c.Validators = append(c.Validators, p.validator(n, c))
	}
	if faucet != nil {
		c.Faucet = p.faucet(faucet, c)
	}
	return c
}

func (p *parser) version(n *yaml.Node) {
	if !slices.Contains([]string{"1", "1.0", "1,0"}, p.text(n)) {
		p.fail(n.Line, "version %q is not supported: use version 1", n.Value)
	}
}

// A name becomes a file name in the keyring.
var accountName = regexp.MustCompile(`^[\pL\pN_][\pL\pN\pM_.@' -]{0,63}$`)

func (p *parser) account(n *yaml.Node, c *Config) Account {
	a := Account{CoinType: sdk.CoinType, Coins: sdk.Coins{}, Line: n.Line}
	p.section(n, "an account", fields{
		"name":           func(n *yaml.Node) { a.Name = p.text(n) },
		"coins":          func(n *yaml.Node) { a.Coins = p.coins(n) },
		"mnemonic":       func(n *yaml.Node) { a.Mnemonic = strings.Join(strings.Fields(strings.ToLower(p.text(n))), " ") },
		"address":        func(n *yaml.Node) { a.Address = strings.ToLower(p.text(n)) },
		"cointype":       func(n *yaml.Node) { a.CoinType = p.number(n, math.MaxInt32) },
		"account_number": func(n *yaml.Node) { a.Number = p.number(n, math.MaxInt32) },
		"address_index":  func(n *yaml.Node) { a.Index = p.number(n, math.MaxInt32) },
	}, "rpc_address", "algo")

	_, badMnemonic := bip39.MnemonicToByteArray(a.Mnemonic)
	switch {
	case !accountName.MatchString(a.Name):
		p.fail(n.Line, "account name %q: give a name of 1 to 64 letters, digits, spaces or _.@'-", a.Name)
	case slices.ContainsFunc(c.Accounts, func(b Account) bool { return strings.EqualFold(a.Name, b.Name) }):
		p.fail(n.Line, "account %q is listed twice: rename one", a.Name)
	case a.Mnemonic != "" && badMnemonic != nil:
		p.fail(n.Line, "the mnemonic of %q is not a BIP-39 phrase: check its words, or remove it to get a new key", a.Name)
	}
	return a
}

// signer returns the account of that name, which must have a key.
func (p *parser) signer(line int, role, name string, c *Config) Account {
	i := slices.IndexFunc(c.Accounts, func(a Account) bool { return strings.EqualFold(a.Name, name) })
	if i < 0 {
		p.fail(line, "%s %q is not an account: add it under accounts", role, name)
		return Account{}
	}
	a := c.Accounts[i]
	if a.Address != "" && a.Mnemonic == "" {
		p.fail(line, "%s %q has an address and no key: give that account a mnemonic, or remove its address", role, name)
	}
	return a
}

func (p *parser) validator(n *yaml.Node, c *Config) Validator {
	v := Validator{Bonded: sdk.NewInt64Coin("unset", 0)}
	p.section(n, "a validator", fields{
		"name":   func(n *yaml.Node) { v.Name = p.text(n) },
		"bonded": func(n *yaml.Node) { v.Bonded = p.coin(n.Line, p.text(n)) },
		"app":    func(n *yaml.Node) { v.App = p.overlay(n, "app") },
		"config": func(n *yaml.Node) { v.Config = p.overlay(n, "config") },
		"client": func(n *yaml.Node) { v.Client = p.overlay(n, "client") },
	}, "home", "gentx", "keyring_backend")

	// Ignite's scaffold lists validators that are not among its accounts.
	listed := slices.ContainsFunc(c.Accounts, func(a Account) bool { return strings.EqualFold(a.Name, v.Name) })
	if !listed && p.err == nil && accountName.MatchString(v.Name) {
		coins := sdk.NewCoins(v.Bonded.Add(v.Bonded))
		c.Accounts = append(c.Accounts, Account{Name: v.Name, Coins: coins, CoinType: sdk.CoinType, Line: n.Line})
		p.notice(n.Line, "validator %q is not under accounts, so it gets a new one with %s, twice its stake", v.Name, coins)
	}
	account := p.signer(n.Line, "validator", v.Name, c)
	v.Name = account.Name
	has := sdk.NewCoin(v.Bonded.Denom, account.Coins.AmountOf(v.Bonded.Denom))
	switch {
	case slices.ContainsFunc(c.Validators, func(w Validator) bool { return w.Name == v.Name }):
		p.fail(n.Line, "validator %q is listed twice: give each its own account", v.Name)
	case v.Bonded.Amount.LT(sdk.DefaultPowerReduction):
		p.fail(n.Line, "validator %q has no voting power: set bonded to %s or more of the staking coin", v.Name, sdk.DefaultPowerReduction)
	case has.IsLT(v.Bonded):
		p.fail(n.Line, "validator %q has %s bonded but its account holds %s: raise its coins", v.Name, v.Bonded, has)
	case len(c.Validators) > 0 && c.Validators[0].Bonded.Denom != v.Bonded.Denom:
		p.fail(n.Line, "validator %q has bonded %s and the first has %s: use one denomination", v.Name, v.Bonded.Denom, c.Validators[0].Bonded.Denom)
	}
	return v
}

func (p *parser) faucet(n *yaml.Node, c *Config) *Faucet {
	f := &Faucet{Coins: sdk.Coins{}, CoinsMax: sdk.Coins{}}
	p.section(n, "the faucet", fields{
		"name":              func(n *yaml.Node) { f.Name = p.text(n) },
		"coins":             func(n *yaml.Node) { f.Coins = p.coins(n) },
		"coins_max":         func(n *yaml.Node) { f.CoinsMax = p.coins(n) },
		"rate_limit_window": func(n *yaml.Node) { f.Window = p.duration(n) },
		"port":              func(n *yaml.Node) { f.Port = int(p.number(n, math.MaxUint16)) },
		"host":              func(n *yaml.Node) { f.Port = p.faucetPort(n) },
	}, "tx_fee")

	// Ignite writes "name: null" for a faucet that is off.
	if f.Name == "" {
		if !f.Coins.IsZero() {
			p.notice(n.Line, "the faucet has no name, so it is off")
		}
		return nil
	}
	f.Name = p.signer(n.Line, "faucet", f.Name, c).Name
	if f.Coins.IsZero() {
		p.fail(n.Line, "the faucet has nothing to give: list its coins")
	}
	for _, coin := range f.Coins {
		if found, most := f.CoinsMax.Find(coin.Denom); found && most.IsLT(coin) {
			p.notice(n.Line, "the faucet's coins have %s and its coins_max is %s, so it refuses a request that names no coins: raise coins_max", coin, most)
		}
	}
	return f
}

func (p *parser) faucetPort(n *yaml.Node) int {
	port, notice, err := LoopbackPort(p.text(n))
	if err != nil {
		p.fail(n.Line, "faucet host: %v", err)
	} else if notice != "" {
		p.notice(n.Line, "%s", notice)
	}
	return port
}

// LoopbackPort returns the port of a listening address. If the address names
// another host, the notice says that loopback is used instead.
func LoopbackPort(address string) (port int, notice string, err error) {
	_, hostPort, hasScheme := strings.Cut(address, "://")
	if !hasScheme {
		hostPort = address
	}
	host, digits, err := net.SplitHostPort(hostPort)
	if err == nil {
		port, err = strconv.Atoi(digits)
	}
	if err != nil || port < 1 || port > math.MaxUint16 {
		return 0, "", fmt.Errorf("%q is not an address: write it as 127.0.0.1:PORT", address)
	}
	if host != "127.0.0.1" && !strings.EqualFold(host, "localhost") {
		notice = fmt.Sprintf("the localnet listens on loopback only, so %s becomes 127.0.0.1:%d", address, port)
	}
	return port, notice, nil
}
