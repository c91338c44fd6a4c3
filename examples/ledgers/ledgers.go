package main

import (
	"strconv"
	"strings"
)

// A ledger's state follows from its messages alone. Anyone may write to its
// namespace, so it ignores what it does not understand.
type ledger interface {
	apply(sender string, words []string)
}

// ledgers has each under the name of its namespace.
var ledgers = map[string]ledger{"coins": coins{}, "names": names{}}

// applyAll gives a ledger each line of a message, so that one message can have
// lines for several.
func applyAll(l ledger, sender string, data []byte) {
	for line := range strings.Lines(string(data)) {
		l.apply(sender, strings.Fields(line))
	}
}

// coins has balances. "pay ADDRESS AMOUNT" moves some, if the sender has enough.
type coins map[string]uint64

// startingBalance is what an address has until it pays or is paid.
const startingBalance = 100

func (c coins) balance(address string) uint64 {
	if balance, ok := c[address]; ok {
		return balance
	}
	return startingBalance
}

func (c coins) apply(sender string, words []string) {
	if len(words) != 3 || words[0] != "pay" {
		return
	}
	if amount, err := strconv.ParseUint(words[2], 10, 64); err == nil && amount <= c.balance(sender) {
		c[sender] = c.balance(sender) - amount
		c[words[1]] = c.balance(words[1]) + amount
	}
}

// names has owners. "claim NAME" gives a name to the first who asks.
type names map[string]string

func (n names) apply(sender string, words []string) {
	if len(words) == 2 && words[0] == "claim" && n[words[1]] == "" {
		n[words[1]] = sender
	}
}
