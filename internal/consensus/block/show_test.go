package block_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// lines is an answer. A line with nothing to say is left out.
type lines struct{ strings.Builder }

func (l *lines) add(label string, words ...string) {
	if len(words) > 0 {
		fmt.Fprintf(l, "%-10s %s\n", label+":", strings.Join(words, " "))
	}
}

func each[T any](list []T, show func(T) string) (words []string) {
	for _, item := range list {
		words = append(words, show(item))
	}
	return words
}

func (c *chain) name(hash txinfo.Hash) string { return c.byHash[hash].name }

// withNames replaces the hashes and addresses in a message.
func (c *chain) withNames(message string) string {
	for hash, tx := range c.byHash {
		message = strings.ReplaceAll(message, txinfo.Hex(hash), tx.name)
	}
	for _, v := range c.validators {
		message = strings.ReplaceAll(message, fmt.Sprintf("%X", v.address()), v.name)
	}
	return strings.ReplaceAll(message, fmt.Sprintf("%X", blockHash(-1)), "OTHER")
}

func (c *chain) showBlock(p *block.Plan) string {
	var out lines
	item := func(item *block.Item) string { return c.name(item.Hash) }
	if p.Suspended != nil {
		out.add("suspended", p.Suspended.Error())
	}
	c.showOrder(&out, p)
	out.add("opens", each(p.Opened, item)...)
	if p.Queued {
		out.add("queues", each(p.Batch, item)...)
	}
	out.add("runs", each(p.Run(), item)...)
	out.add("held", each(p.Held, func(tx txinfo.Tx) string { return c.name(tx.Hash) })...)
	for _, drop := range p.Dropped {
		out.add("dropped", c.dropName(drop)+":", drop.Reason.Error())
	}
	out.add("left", each(p.Left, c.name)...)
	out.add("wanted", each(txinfo.Split(p.Envelope.Wanted), c.name)...)
	out.add("ending", string(p.Ending()))
	return out.String()
}

func (c *chain) dropName(drop block.Drop) string {
	if drop.Tx == nil {
		return "inside " + c.name(txinfo.Hash(drop.CarrierHash))
	}
	return c.name(drop.Tx.Hash)
}

// showOrder gives agreed times as NAME@MS, and a group of several in brackets.
func (c *chain) showOrder(out *lines, p *block.Plan) {
	for _, vote := range p.Evidence.Votes {
		if vote.PooledHeight > 0 {
			out.add("pooled", c.validators.find(vote.Validator.Address).name+", on block", fmt.Sprint(vote.PooledHeight))
		}
		if vote.Flaw != nil && p.Params.ArrivalRule != "none" {
			// The protobuf library's own words follow the colon.
			why, _, _ := strings.Cut(vote.Flaw.Error(), ":")
			out.add("no report", c.validators.find(vote.Validator.Address).name+":", c.withNames(why))
		}
	}
	o := p.Order
	if o.HasHorizon && o.HorizonMs != defaultCutoffMs {
		out.add("horizon", fmt.Sprint(o.HorizonMs))
	}
	order := each(o.Due, c.name)
	for i, ms := range o.TimesMs {
		order[i] += fmt.Sprint("@", ms)
	}
	first := 0
	for _, group := range o.Groups {
		if len(group) > 1 {
			order[first] = "[" + order[first]
			order[first+len(group)-1] += "]"
		}
		first += len(group)
	}
	out.add("order", order...)
	notDue := each(slices.DeleteFunc(slices.Clone(o.Txs), func(hash txinfo.Hash) bool { return slices.Contains(o.Due, hash) }), c.name)
	slices.Sort(notDue)
	out.add("not due", notDue...)
}

// showQueue reads the queue back from the store.
func (c *chain) showQueue() string {
	q, err := c.store.Queue(c.ctx)
	require.NoError(c.t, err)
	entry := func(e types.Entry) string {
		if len(e.Ciphertext) > 0 {
			return "sealed(" + c.name(txinfo.Hash(e.CarrierHash)) + ")"
		}
		return c.name(txinfo.Sum(e.Body))
	}
	var out lines
	out.add("held", each(q.Held, entry)...)
	out.add("open", each(q.Open, entry)...)
	for _, batch := range q.Shut {
		out.add(fmt.Sprint("batch ", batch.Height), each(batch.Entries, entry)...)
	}
	if c.params.Keyed() && c.liveKey().Id == 0 {
		out.add("key", "none")
	}
	return cmp.Or(out.String(), "the queue is empty")
}
