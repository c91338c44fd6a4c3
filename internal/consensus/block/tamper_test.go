package block_test

import (
	"bytes"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// tamper returns the latest proposal with a faulty proposer's edits.
func (c *chain) tamper(a *args) [][]byte {
	require.NotNil(c.t, c.entries, "propose first")
	e, err := types.DecodeEnvelope(c.entries[0])
	require.NoError(c.t, err)
	txs := c.entries[1:]

	// These replace a list of transactions.
	for key, list := range map[string]*[][]byte{"runs": &txs, "passes": &e.Passed, "queues": &e.Queued} {
		if names, ok := a.find(key); ok {
			*list = nil
			for _, name := range names {
				*list = append(*list, c.tx(name).body)
			}
		}
	}
	for key, list := range map[string]*[]byte{"wants": &e.Wanted, "lists": &e.Roster} {
		if names, ok := a.find(key); ok {
			*list = txinfo.Join(c.hashes(names))
		}
	}

	// These change one validator's vote.
	if i, ok := c.voteOf(e, a.text("repeats", "")); ok {
		e.Evidence = slices.Insert(e.Evidence, i, e.Evidence[i])
	}
	if i, ok := c.voteOf(e, a.text("forges", "")); ok {
		e.Evidence[i].Signature[0] ^= 1
	}
	if i, ok := c.voteOf(e, a.text("signs-for", "")); ok {
		own := c.sign(slices.Index(c.validators, c.validators.find(c.header.Proposer)), e.Evidence[i].Extension)
		e.Evidence[i].PublicKey, e.Evidence[i].Signature = own.PublicKey, own.Signature
	}
	if name := a.text("adds-vote", ""); name != "" {
		v := c.validator(name)
		e.Evidence = append(e.Evidence, c.sign(slices.Index(c.validators, v), c.extension(v, c.plan.Terms)))
	}

	e.Height, e.Fallback = a.number("height", e.Height), a.flag("fallback", e.Fallback)
	if a.flag("pads-opening", false) {
		e.Unlocks[0] = append(e.Unlocks[0], 0)
	}
	if a.flag("no-envelope", false) {
		return txs
	}
	first, err := types.EncodeEnvelope(e)
	require.NoError(c.t, err)
	return append([][]byte{first}, txs...)
}

func (c *chain) voteOf(e *types.MsgEnvelope, name string) (int, bool) {
	if name == "" {
		return 0, false
	}
	i := slices.IndexFunc(e.Evidence, func(vote types.SignedExtension) bool {
		return bytes.Equal(c.validators[vote.Position].address(), c.validator(name).address())
	})
	require.GreaterOrEqual(c.t, i, 0, "the envelope has no vote of %s", name)
	return i, true
}
