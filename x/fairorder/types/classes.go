package types

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// The values of a class's skip_evidence.
const (
	SkipNever   = "never"
	SkipStalled = "stalled"
	SkipAlways  = "always"
)

const (
	maxClasses   = 128
	maxDelayMs   = 10_000
	maxNameBytes = 128

	unjailURL = "/cosmos.slashing.v1beta1.MsgUnjail"
)

// governanceURLs are the way out of a stall or a bad policy, so no class may hinder them.
var governanceURLs = []string{
	"/cosmos.gov.v1.MsgSubmitProposal", "/cosmos.gov.v1.MsgDeposit", "/cosmos.gov.v1.MsgVote",
	"/cosmos.gov.v1.MsgVoteWeighted", "/cosmos.gov.v1.MsgCancelProposal",
	"/cosmos.gov.v1beta1.MsgSubmitProposal", "/cosmos.gov.v1beta1.MsgDeposit", "/cosmos.gov.v1beta1.MsgVote",
	"/cosmos.gov.v1beta1.MsgVoteWeighted",
}

// ClassesInForce is the policy's classes, with the defaults that it does not replace.
func (p Policy) ClassesInForce() []MessageClass {
	classes := slices.Clone(p.Classes)
	for _, url := range append(slices.Clip(governanceURLs), unjailURL) {
		i := slices.IndexFunc(classes, func(c MessageClass) bool { return c.TypeUrl == url && c.Selector == "" })
		if i < 0 {
			classes = append(classes, MessageClass{TypeUrl: url, SkipEvidence: SkipStalled})
		} else if classes[i].SkipEvidence == "" && !classes[i].SealedOnly {
			classes[i].SkipEvidence = SkipStalled
		}
	}
	return classes
}

func validateClasses(classes []MessageClass) error {
	if n := len((Policy{Classes: classes[:min(len(classes), maxClasses+1)]}).ClassesInForce()); n > maxClasses {
		return ErrInvalidPolicy.Wrapf("there are over %d classes, counting governance's and unjail", maxClasses)
	}
	for i, c := range classes {
		err := c.validate()
		if slices.ContainsFunc(classes[:i], func(other MessageClass) bool { return other.TypeUrl == c.TypeUrl && other.Selector == c.Selector }) {
			err = errors.New("it is listed twice; give all its fields in one class")
		}
		if err != nil {
			return ErrInvalidPolicy.Wrapf("the class of %.*q: %v", maxNameBytes, c.TypeUrl, err)
		}
	}
	return nil
}

func (c MessageClass) validate() error {
	unfit := func(name string) bool {
		return len(name) > maxNameBytes || strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r >= unicode.MaxASCII })
	}
	skips := c.SkipEvidence == SkipStalled || c.SkipEvidence == SkipAlways
	switch {
	case !strings.HasPrefix(c.TypeUrl, "/") || unfit(c.TypeUrl):
		return errors.New("type_url must be a message's type, such as /cosmos.bank.v1beta1.MsgSend")
	case unfit(c.Selector):
		return fmt.Errorf("selector must be up to %d characters of ASCII, with no spaces", maxNameBytes)
	case c.TypeUrl == sdk.MsgTypeURL(&MsgSeal{}) || c.TypeUrl == sdk.MsgTypeURL(&MsgEnvelope{}):
		return errors.New("that message takes no class; a carrier always takes the longest delay")
	case c.DelayMs > maxDelayMs:
		return fmt.Errorf("delay_ms is %d, and must be from 0 to %d", c.DelayMs, maxDelayMs)
	case !skips && c.SkipEvidence != "" && c.SkipEvidence != SkipNever:
		return fmt.Errorf("skip_evidence is %.20q, and must be never, stalled or always", c.SkipEvidence)
	case slices.Contains(governanceURLs, c.TypeUrl) && (c.DelayMs > 0 || c.SealedOnly || c.SkipEvidence == SkipNever || c.Selector != ""):
		return errors.New("that could lock governance out; its messages take only skip_evidence stalled or always")
	case skips && c.SealedOnly:
		return errors.New("a sealed transaction never skips evidence; drop sealed_only or skip_evidence")
	case c.SkipEvidence == SkipAlways && c.DelayMs > 0:
		return errors.New("a proposer that skips evidence would skip the delay too; drop delay_ms or skip_evidence")
	}
	return nil
}
