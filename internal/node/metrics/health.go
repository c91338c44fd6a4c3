package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// VotesWithoutKeyShare is a counter, as the chain soon replaces the key and a
// gauge could rise and fall between two scrapes.
var VotesWithoutKeyShare = counters("votes_without_key_share_total", "Votes that this validator cast with no usable shares of the live key.").WithLabelValues()

// This shows a wrong clock also on a node that does not vote.
var _ = promauto.NewGaugeFunc(
	prometheus.GaugeOpts{Namespace: types.ModuleName, Name: "clock_seconds", Help: "This machine's Unix time."},
	func() float64 { return float64(time.Now().UnixMilli()) / 1000 },
)
