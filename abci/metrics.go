package abci

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/fairorder/fairchain/internal/block"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// metrics are in the default registry, which CometBFT's Prometheus endpoint serves.
var metrics = struct {
	reports, reportPower, extensionBytes, horizonLag, clockOffset prometheus.Gauge
	stamped, side, logBytes                                       prometheus.Gauge
	queueBatches, queueShutBlocks, keyID, suspended               prometheus.Gauge
	blocks, rejections                                            *prometheus.CounterVec
	dropped                                                       prometheus.Counter
}{
	reports:         gauge("reports", "Reports in the last block's evidence."),
	reportPower:     gauge("report_power_ratio", "Share of the voting power that those reports hold."),
	extensionBytes:  gauge("extension_bytes", "Size of this validator's last vote extension."),
	horizonLag:      gauge("horizon_lag_seconds", "How far the horizon is behind the block's time, under median."),
	clockOffset:     gauge("clock_offset_seconds", "This validator's clock minus the median of all, at the last precommit."),
	stamped:         gauge("backlog_txs", "Stamped transactions in the arrival log."),
	side:            gauge("side_store_txs", "Transactions that wait for an earlier sequence, or are set aside."),
	logBytes:        gauge("backlog_bytes", "Size of all pending transactions."),
	queueBatches:    gauge("queue_batches", "Shut batches in the queue."),
	queueShutBlocks: gauge("queue_shut_blocks", "Blocks for which the oldest batch has stayed shut."),
	keyID:           gauge("key_id", "The live threshold key, or 0 if there is none."),
	suspended:       gauge("suspended", "1 while the parameters ask for ordering and blocks have none."),
	blocks:          counters("blocks_total", "Blocks with an envelope, by proposer and by how they ended.", "proposer", "ending"),
	rejections:      counters("rejections_total", "Proposals, extensions and transactions that this node rejected.", "reason"),
	dropped:         counters("dropped_txs_total", "Transactions that blocks dropped.").WithLabelValues(),
}

func gauge(name, help string) prometheus.Gauge {
	return promauto.NewGauge(prometheus.GaugeOpts{Namespace: types.ModuleName, Name: name, Help: help})
}

func counters(name, help string, labels ...string) *prometheus.CounterVec {
	return promauto.NewCounterVec(prometheus.CounterOpts{Namespace: types.ModuleName, Name: name, Help: help}, labels)
}

// measure sets the metrics after a commit. The plan is nil on a stock chain.
func (n *Node) measure(v *view, plan *block.Plan) {
	stamped, side, bytes := n.log.Size()
	metrics.stamped.Set(float64(stamped))
	metrics.side.Set(float64(side))
	metrics.logBytes.Set(float64(bytes))
	metrics.queueBatches.Set(float64(len(v.queue.Shut)))
	metrics.queueShutBlocks.Set(float64(v.queue.ShutBlocks))
	if id, live, err := n.chain.Store.Keys.Live(v.ctx); err == nil && live {
		metrics.keyID.Set(float64(id))
	} else {
		metrics.keyID.Set(0)
	}
	n.noteSuspension(v, plan)
	if plan == nil {
		return
	}
	summary := plan.Summary()
	metrics.blocks.WithLabelValues(summary.Proposer, summary.Ending).Inc()
	metrics.dropped.Add(float64(summary.Dropped))
	metrics.reports.Set(float64(summary.Reports))
	metrics.reportPower.Set(float64(summary.ReportPower) / float64(max(summary.TotalPower, 1)))
	if plan.Order.HasHorizon {
		metrics.horizonLag.Set(float64(plan.Time.UnixMilli()-summary.HorizonMs) / 1000)
	}
}

func (n *Node) noteSuspension(v *view, plan *block.Plan) {
	from, err := n.chain.Store.ParamsFrom(v.ctx)
	if err != nil || v.params.Off() || from > v.height || plan != nil && plan.Suspended == nil {
		metrics.suspended.Set(0)
		return
	}
	metrics.suspended.Set(1)
	n.logger.Error("ordering is suspended, and proposers choose the order: max_bytes is too small for this many validators, or vote extensions are not enabled yet", "height", v.height)
}
