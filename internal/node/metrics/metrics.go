// Package metrics holds the module's Prometheus metrics. They are in the default
// registry, which CometBFT's endpoint serves.
package metrics

import (
	"strconv"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Gauges that their one writer sets.
var (
	ExtensionBytes = gauge("extension_bytes", "Size of this validator's last vote extension.")
	ClockOffset    = gauge("clock_offset_seconds", "This validator's clock minus the median of all, at the last precommit.")
	Suspended      = gauge("suspended", "1 while the parameters ask for ordering and blocks have none.")
)

var (
	reports         = gauge("reports", "Reports in the last block's evidence.")
	reportPower     = gauge("report_power_ratio", "Share of the voting power that those reports hold.")
	horizonLag      = gauge("horizon_lag_seconds", "How far the ordering of arrivals is behind the last block's time.")
	stamped         = gauge("backlog_txs", "Stamped transactions in the arrival log.")
	side            = gauge("side_store_txs", "Transactions that wait for an earlier sequence, or are set aside.")
	logBytes        = gauge("backlog_bytes", "Size of all pending transactions.")
	queueBatches    = gauge("queue_batches", "Shut batches in the queue.")
	queueShutBlocks = gauge("queue_shut_blocks", "Blocks for which the oldest batch has stayed shut.")
	keyID           = gauge("key_id", "The live threshold key, or 0 if there is none.")
	blocks          = counters("blocks_total", "Blocks with an envelope, by proposer and by how they ended.", "proposer", "ending")
	earlyOpenings   = counters("early_openings_total", "Blocks that came straight after a sealed batch, by proposer and by whether they opened it.", "proposer", "opened")
	rejections      = counters("rejections_total", "Proposals, extensions and transactions that this node rejected.", "reason")
	skipped         = counters("skipped_evidence_txs_total", "Transactions that blocks took without reports.").WithLabelValues()
	stalled         = gauge("stalled", "1 while proposers with over a third of the power say that reports make nothing due.")
	dropped         = counters("dropped_txs_total", "Transactions that blocks dropped.").WithLabelValues()
)

func gauge(name, help string) prometheus.Gauge {
	return promauto.NewGauge(prometheus.GaugeOpts{Namespace: types.ModuleName, Name: name, Help: help})
}

func counters(name, help string, labels ...string) *prometheus.CounterVec {
	return promauto.NewCounterVec(prometheus.CounterOpts{Namespace: types.ModuleName, Name: name, Help: help}, labels)
}

// Rejected counts a proposal, an extension or a transaction that this node rejected.
func Rejected(reason string) { rejections.WithLabelValues(reason).Inc() }

// Backlog records the size of the arrival log.
func Backlog(stampedTxs, sideTxs, bytes int) {
	stamped.Set(float64(stampedTxs))
	side.Set(float64(sideTxs))
	logBytes.Set(float64(bytes))
}

// Queue records the queue, and the live key or 0.
func Queue(q state.Queue, liveKey uint64) {
	queueBatches.Set(float64(len(q.Shut)))
	queueShutBlocks.Set(float64(q.ShutBlocks))
	keyID.Set(float64(liveKey))
}

// Block records a committed block that had an envelope.
func Block(plan *block.Plan) {
	summary := plan.Summary()
	blocks.WithLabelValues(summary.Proposer, summary.Ending).Inc()
	if sealed, opened := plan.EarlyOpening(); sealed {
		earlyOpenings.WithLabelValues(summary.Proposer, strconv.FormatBool(opened)).Inc()
	}
	dropped.Add(float64(summary.Dropped))
	skipped.Add(float64(summary.Skipped))
	reports.Set(float64(summary.Reports))
	reportPower.Set(float64(summary.ReportPower) / float64(max(summary.TotalPower, 1)))
}

var missedDuties = gauges("missed_duties", "Blocks of the window in which a validator missed a duty.", "validator", "moniker", "duty")

func gauges(name, help string, labels ...string) *prometheus.GaugeVec {
	return promauto.NewGaugeVec(prometheus.GaugeOpts{Namespace: types.ModuleName, Name: name, Help: help}, labels)
}

// measured has the moniker under which each validator was last recorded.
var measured struct {
	sync.Mutex
	monikers map[string]string
}

// Duties records what the bonded validators have missed, and forgets the rest.
func Duties(validators []types.ValidatorDuties) {
	monikers := map[string]string{}
	for _, v := range validators {
		monikers[v.OperatorAddress] = v.Moniker
		for duty, missed := range map[string]uint32{"reports": v.MissedReports, "shares": v.MissedShares, "openings": v.BatchesLeftShut} {
			missedDuties.WithLabelValues(v.OperatorAddress, v.Moniker, duty).Set(float64(missed))
		}
	}
	measured.Lock()
	defer measured.Unlock()
	for operator, was := range measured.monikers {
		if now, ok := monikers[operator]; !ok || now != was {
			missedDuties.DeletePartialMatch(prometheus.Labels{"validator": operator, "moniker": was})
		}
	}
	measured.monikers = monikers
}
