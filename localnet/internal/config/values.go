package config

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"go.yaml.in/yaml/v3"
)

var (
	coinPattern = regexp.MustCompile(`^([0-9][0-9_]{0,70})\s*([a-zA-Z][a-zA-Z0-9/:._-]*)$`)
	// A comma after a digit may be a decimal one, so only one after a denomination splits.
	coinSeparator = regexp.MustCompile(`([a-zA-Z][a-zA-Z0-9/:._-]*)\s*[,;]\s*`)
)

func (p *parser) coin(line int, text string) sdk.Coin {
	if m := coinPattern.FindStringSubmatch(text); m != nil && sdk.ValidateDenom(m[2]) == nil {
		// Leading zeros would be read as octal.
		digits := strings.TrimLeft(strings.ReplaceAll(m[1], "_", ""), "0")
		if digits == "" {
			digits = "0"
		}
		if amount, ok := math.NewIntFromString(digits); ok && !exponent.MatchString(m[2]) {
			return sdk.NewCoin(m[2], amount)
		}
	}
	p.fail(line, "%q is not a coin: write a whole amount and a denomination, as in 1000000ufair", text)
	return sdk.NewInt64Coin("invalid", 0)
}

// exponent spots 1e9ufair, which would otherwise be one "e9ufair".
var exponent = regexp.MustCompile(`^[eE][0-9]`)

func (p *parser) coins(n *yaml.Node) sdk.Coins {
	coins := sdk.Coins{}
	for _, item := range items(n) {
		for text := range strings.Lines(coinSeparator.ReplaceAllString(p.text(item), "$1\n")) {
			coins = coins.Add(p.coin(item.Line, strings.TrimSpace(text)))
		}
	}
	return coins
}

func (p *parser) number(n *yaml.Node, limit uint32) uint32 {
	v, err := strconv.ParseUint(p.text(n), 10, 32)
	if err != nil || v > uint64(limit) {
		p.fail(n.Line, "%q is not a whole number from 0 to %d", n.Value, limit)
	}
	return uint32(v)
}

func (p *parser) duration(n *yaml.Node) time.Duration {
	d, err := time.ParseDuration(strings.ToLower(strings.NewReplacer(",", ".", " ", "").Replace(p.text(n))))
	if err != nil || d < 0 {
		p.fail(n.Line, "%q is not a duration: write it as 500ms, 30s or 1h", n.Value)
	}
	return d
}
