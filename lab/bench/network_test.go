package bench

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestNetworkRowsCountWhatArrivedBetweenTwoReadings(t *testing.T) {
	read := func(at time.Duration, pages ...string) reading {
		got := reading{at: time.Unix(0, 0).Add(at), byChannel: map[byte]float64{}}
		for _, page := range pages {
			require.NoError(t, addReceived(got.byChannel, page))
		}
		return got
	}
	stock := stretch{
		before: read(0, `cometbft_p2p_peer_receive_bytes_total{chID="0x21",chain_id="c",peer_id="a"} 1000`),
		after: read(3*time.Second, `# TYPE cometbft_p2p_peer_receive_bytes_total counter
cometbft_p2p_peer_receive_bytes_total{chID="0x21",chain_id="c",peer_id="a"} 5000
cometbft_p2p_peer_receive_bytes_total{chID="0x22",chain_id="c",peer_id="a"} 1.2e+04
cometbft_p2p_peer_send_bytes_total{chID="0x21",chain_id="c",peer_id="a"} 999999
`, `cometbft_p2p_peer_receive_bytes_total{chID="0x21",chain_id="c",peer_id="b"} 4000`),
		stored: stored{validators: 2, blocks: 2, txs: 5, blockBytes: 4000, storeBytes: 6000, modelBytes: 8000},
	}
	values, notes := map[string]float64{}, map[string]string{}
	for _, r := range stock.rows("", stock) {
		values[r.Name], notes[r.Name] = r.Value, r.Note
	}
	require.Equal(t, map[string]float64{
		"model": 2, "messages": 5, "block-parts": 2, "votes": 3, "state": 0, "mempool": 0,
		"messages-a-tx": 2, "block-time": 1.5, "block-store": 3,
	}, values)
	require.Contains(t, notes["block-parts"], "2.0 times")
	require.Contains(t, notes["votes"], "3.0 times")

	require.ErrorContains(t, addReceived(map[byte]float64{}, "404 page not found"), receivedMetric)
}
