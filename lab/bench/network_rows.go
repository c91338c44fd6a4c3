package bench

import (
	"fmt"

	"github.com/cometbft/cometbft/consensus"
	"github.com/cometbft/cometbft/mempool"
)

// rows sets a stretch beside a stock chain's. Traffic is what the average validator receives.
func (s stretch) rows(prefix string, stock stretch) (rows []row) {
	add := func(name, unit string, of func(stretch) float64, note string) {
		r := median(unit, sample{of(s), of(stock)})
		r.Name, r.Note = prefix+name, note
		rows = append(rows, r)
	}
	traffic := func(name string, of func(stretch) float64, note string) {
		add(name, "KB a block", func(s stretch) float64 { return of(s) / float64(s.validators*s.blocks) / 1e3 }, note)
	}
	repeated := func(name string, of, once func(stretch) float64, what string) {
		traffic(name, of, fmt.Sprintf("%.1f times %s; stock %.1f", of(s)/once(s), what, of(stock)/once(stock)))
	}
	model := func(s stretch) float64 { return s.modelBytes }
	blocksOnce := func(s stretch) float64 { return float64(s.blockBytes * (s.validators - 1)) }

	traffic("model", model, fmt.Sprintf("%d validators; %d transactions in %d blocks; stock %d in %d", s.validators, s.txs, s.blocks, stock.txs, stock.blocks))
	repeated("messages", stretch.messages, model, "the model")
	repeated("block-parts", on(consensus.DataChannel), blocksOnce, "the block")
	repeated("votes", on(consensus.VoteChannel), func(s stretch) float64 { return s.modelBytes - blocksOnce(s) }, "the votes")
	traffic("state", on(consensus.StateChannel, consensus.VoteSetBitsChannel), "")
	traffic("mempool", on(mempool.MempoolChannel), "")
	if s.sockets() > 0 && stock.sockets() > 0 {
		repeated("sockets", stretch.sockets, stretch.messages, "the messages")
	}
	add("messages-a-tx", "KB", func(s stretch) float64 { return s.messages() / float64(s.validators*s.txs) / 1e3 }, "")
	add("block-time", "s", func(s stretch) float64 { return s.after.at.Sub(s.before.at).Seconds() / float64(s.blocks) },
		fmt.Sprintf("%d rounds failed; stock %d", s.extraRounds, stock.extraRounds))
	add("block-store", "KB a block", func(s stretch) float64 { return float64(s.storeBytes) / float64(s.blocks) / 1e3 },
		fmt.Sprintf("the block is %.1f KB; stock %.1f", s.blockKB(), stock.blockKB()))
	return rows
}

// on counts the messages of some channels.
func on(channels ...byte) func(stretch) float64 {
	return func(s stretch) (bytes float64) {
		for _, channel := range channels {
			bytes += s.after.byChannel[channel] - s.before.byChannel[channel]
		}
		return bytes
	}
}

func (s stretch) messages() (bytes float64) {
	for channel := range s.after.byChannel {
		bytes += on(channel)(s)
	}
	return bytes
}

func (s stretch) sockets() float64 { return s.after.socketBytes - s.before.socketBytes }

func (s stretch) blockKB() float64 { return float64(s.blockBytes) / float64(s.blocks) / 1e3 }
