package config

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

const sample = `version: 1
accounts:
  - name: zoë
    coins: [5token, 200000000stake]
validators:
  - name: zoë
    bonded: 100000000stake
faucet:
  name: zoë
  coins: [5token]
  rate_limit_window: 1.5h
`

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return Load(path, textfile.Options{})
}

func TestEverySpellingGivesTheSameConfig(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	require.NoError(t, err)
	western, err := charmap.Windows1252.NewEncoder().String(sample)
	require.NoError(t, err)
	for name, text := range map[string]string{
		"plain":         sample,
		"bom":           "\ufeff" + sample,
		"utf-16":        utf16,
		"windows-1252":  western,
		"crlf":          strings.ReplaceAll(sample, "\n", "\r\n"),
		"tabs":          strings.ReplaceAll(sample, "  ", "\t"),
		"title":         "My chain\n\n" + sample,
		"from a page":   "```yaml\n" + strings.ReplaceAll(sample, " ", "\u00a0") + "```\n",
		"blank rows":    strings.ReplaceAll(sample, "\n", "\n\t\n"),
		"letter case":   strings.NewReplacer("name", "Name", "accounts", "ACCOUNTS", "rate_limit", "Rate-Limit").Replace(sample),
		"one string":    strings.Replace(sample, "[5token, 200000000stake]", "5 token; 200_000_000stake", 1),
		"leading zero":  strings.Replace(sample, "bonded: 1", "bonded: 01", 1),
		"decimal comma": strings.Replace(sample, "1.5h", "1,5h", 1),
	} {
		c, err := load(t, text)
		require.NoError(t, err, name)
		require.Equal(t, "zoë", c.Accounts[0].Name, name)
		require.Equal(t, "200000000stake,5token", c.Accounts[0].Coins.String(), name)
		require.Equal(t, "100000000stake", c.Validators[0].Bonded.String(), name)
		require.Equal(t, 90*time.Minute, c.Faucet.Window, name)
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"bonded", "bondd", `line 7: unknown key "bondd" in a validator`},
		{"version: 1", "version: 2", `line 1: version "2"`},
		{"validators:", "validator:", "version 0 layout"},
		{"100000000stake", "1,000,000stake", `line 7: "1,000,000stake" is not a coin`},
		{"100000000stake", "1e9stake", "is not a coin"},
		{"100000000stake", "300000000stake", "its account holds 200000000stake"},
		{"100000000stake", "5token", "no voting power"},
		{"zoë\n  coins", "bob\n  coins", `line 9: faucet "bob" is not an account`},
		{"[5token]", "*nowhere", "line 10: unknown anchor"},
		{"1.5h", "1\x01h", "line 11: control characters"},
		{"version: 1", "version: 1: 2", "line 1: mapping values"},
		{"zoë\n    coins", "../x\n    coins", "line 3: account name"},
		{"    coins", "    mnemonic: not a phrase\n    coins", "not a BIP-39 phrase"},
		{"faucet:", "Version: 1\nfaucet:", `line 8: "Version" is already set on line 1`},
		{"faucet:", "---\nfaucet:", "a second YAML document"},
		{"version: 1", "genesis: &loop {a: *loop}", "once aliases are expanded"},
		{"[5token]", "[5token", "line "},
		{sample, "# nothing", "the file is empty"},
		{"version: 1", "#" + strings.Repeat("x", maxBytes), "over the limit of 1 MiB"},
	} {
		_, err := load(t, strings.Replace(sample, c.old, c.with, 1))
		require.ErrorContains(t, err, c.want)
		require.NotContains(t, err.Error(), "\n")
	}
}

func TestIgnitesOtherKeysDrawANotice(t *testing.T) {
	c, err := load(t, sample+"  host: 0.0.0.0:4600\nbuild:\n  binary: marsd\n")
	require.NoError(t, err)
	require.Equal(t, 4600, c.Faucet.Port)
	require.Contains(t, c.Notices[0], `line 13: Ignite's key "build"`)
	require.Contains(t, c.Notices[1], "loopback only")
}

func TestAFaucetThatCannotGiveItsCoinsDrawsANotice(t *testing.T) {
	c, err := load(t, sample+"  coins_max: [5token, 1stake]\n")
	require.NoError(t, err)
	require.Empty(t, c.Notices)
	c, err = load(t, sample+"  coins_max: [4token]\n")
	require.NoError(t, err)
	require.Contains(t, c.Notices[0], "coins have 5token and its coins_max is 4token")
}

func TestMoreValidatorsGetAccountsOfTheirOwn(t *testing.T) {
	c, err := BuiltIn("ufair")
	require.NoError(t, err)
	more := c.WithValidators(6)
	require.Len(t, c.Validators, 4)
	require.Len(t, more.Validators, 6)
	require.True(t, more.Account(more.Validators[5].Name).Coins.AmountOf("ufair").GT(more.Validators[5].Bonded.Amount))
}

func merge(genesis string) (string, Merged, error) {
	base := map[string]any{
		"at": "2020-01-01T00:00:00Z", "tax": "0.02", "count": json.Number("1"), "big": "1", "wait": "3s", "on": false,
		"deep": map[string]any{"kept": "x", "min_deposit": []any{"y"}},
	}
	c, err := Parse("config.yml", sample+"genesis:\n  "+genesis)
	if err != nil {
		return "", Merged{}, err
	}
	merged, err := c.Genesis.MergeInto(base, Target{
		Optional: func(section string) bool { return section == "deep" },
		Check:    func(map[string]any) error { return nil },
	})
	text, _ := json.Marshal(base)
	return string(text), merged, err
}

func TestMergedValuesTakeTheirDefaultsForm(t *testing.T) {
	for genesis, want := range map[string]string{
		"Tax: 0,05":                         `"tax":"0.05"`,
		`count: "50"`:                       `"count":50`,
		"big: 100000000000000000001":        `"big":"100000000000000000001"`,
		"wait: 2m":                          `"wait":"120s"`,
		"on: yes":                           `"on":true`,
		"at: 31 Jan 2024 16:04 +01:00":      `"at":"2024-01-31T15:04:00Z"`,
		"deep: {minDeposit: [{amount: 5}]}": `"deep":{"kept":"x","min_deposit":[{"amount":"5"}]}`,
	} {
		got, _, err := merge(genesis)
		require.NoError(t, err, genesis)
		require.Contains(t, got, want)
	}
	for genesis, want := range map[string]string{
		"tax: 1,000":     "line 13: the comma in",
		"at: 01/02/2024": "line 13: \"01/02/2024\" is not a date, or could be two",
		"count: 1.5":     "not a whole number",
		"deep: 3":        "genesis.deep must be a set",
		"taxx: 1":        `unknown key "taxx" in genesis`,
	} {
		_, _, err := merge(genesis)
		require.ErrorContains(t, err, want)
	}
	_, merged, err := merge("deep: {other: 1}")
	require.NoError(t, err)
	require.Contains(t, merged.Notices[0], "unknown key genesis.deep.other")
}

func FuzzParse(f *testing.F) {
	f.Add(sample, "tax: 0,05")
	f.Add(defaultText, "<<: {at: 2024-01-31}")
	f.Fuzz(func(t *testing.T, text, genesis string) {
		if c, err := Parse("config.yml", text); err == nil {
			require.NotNil(t, c.Account(c.Validators[0].Name))
			_, err = json.Marshal(c)
			require.NoError(t, err)
		}
		_, _, _ = merge(genesis)
	})
}
