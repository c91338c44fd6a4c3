package state

import (
	"fmt"
	"math"
	"slices"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Bounds that no parameter moves.
const (
	// MaxBatches is the length of the queue.
	MaxBatches = 16
	// MaxOffered is the number of bodies that one envelope offers.
	MaxOffered = 256
	// MaxKeyMessageBytes and MaxShareBytes bound those parts of an extension.
	MaxKeyMessageBytes = 64 << 10
	MaxShareBytes      = 128 << 10

	maxWanted = 256
	// A batch is one value in the store, and one item of a snapshot.
	maxBatchBytes = 4 << 20

	// The floors leave room for a proposal and its votes.
	minRoomBytes   = 32 << 10
	minBlockGas    = 1_000_000
	minReportBytes = 1 << 10
	minWantedBytes = 512
	minKeyBytes    = 1 << 10

	hashBytes = 32
)

// Limits share out one block. With evidence (3/8), roster (1/16), wanted list
// (1/64) and offers (1/4) all full, the largest transaction (1/4) still fits.
type Limits struct {
	// RoomBytes is what CometBFT leaves for entries, misbehaviour evidence aside.
	RoomBytes     int
	Gas           uint64
	TxBytes       int
	EvidenceBytes int
	RosterTxs     int
	WantedTxs     int
	OfferedBytes  int
	BatchBytes    int
	QueueBytes    int
	// OpenBytes is what a block that opens a batch keeps for the queue's transactions and their proofs.
	OpenBytes int
	// SkipGas and TxBytes bound what skips evidence in one block.
	SkipGas uint64

	// One validator's share of the evidence.
	ReportBytes int
	ReportTxs   int
	// YoungTxs is how many arrivals a report spells out before a proposer has had the
	// chance to put them on its roster. Each costs 32 bytes for every pair of validators.
	YoungTxs        int
	WantedBytes     int
	KeyMessageBytes int
	ShareBytes      int

	// TooSmall is set if the block is too small for ordering to work.
	TooSmall error
}

// NewLimits computes the limits for a number of validators.
func NewLimits(params types.Params, consensus cmtproto.ConsensusParams, validators int) Limits {
	validators = max(validators, 1)
	blockBytes, gas := int64(cmttypes.MaxBlockSizeBytes), uint64(math.MaxInt64)
	if b := consensus.Block; b != nil && b.MaxBytes > 0 {
		blockBytes = b.MaxBytes
	}
	if b := consensus.Block; b != nil && b.MaxGas > 0 {
		gas = uint64(b.MaxGas)
	}
	framing := int(cmttypes.MaxOverheadForBlock + cmttypes.MaxHeaderBytes + cmttypes.MaxCommitBytes(validators))
	room := max(int(blockBytes)-framing, 0)
	l := Limits{
		RoomBytes:     room,
		Gas:           gas,
		TxBytes:       min(room/4, maxBatchBytes),
		EvidenceBytes: room * 3 / 8,
		WantedTxs:     min(room/64/hashBytes, maxWanted),
		OfferedBytes:  room / 4,
		BatchBytes:    min(room, maxBatchBytes),
		QueueBytes:    4 * min(room, maxBatchBytes),
		OpenBytes:     room / 4,
		SkipGas:       max(gas/4, minBlockGas),
		ReportTxs:     int(params.MaxReportTxs),
		YoungTxs:      min(max(800/validators, 8), 128),
	}
	if params.Rule().Votes() {
		l.ReportTxs = int(params.MaxVotingTxs)
	}
	l.RosterTxs = min(room/16/hashBytes, l.ReportTxs)

	// Each part of an extension gets the same multiple of its floor.
	floor := minReportBytes + minWantedBytes
	if params.Keyed() {
		floor += 2 * minKeyBytes
	}
	overhead := signedExtensionOverhead(consensus)
	share := max(l.EvidenceBytes/validators-overhead, floor)
	l.ReportBytes = min(share*minReportBytes/floor, int(params.MaxReportBytes))
	l.WantedBytes = min(share*minWantedBytes/floor, int(params.MaxWantedBytes))
	l.KeyMessageBytes = min(share*minKeyBytes/floor, MaxKeyMessageBytes)
	l.ShareBytes = min(share*minKeyBytes/floor, MaxShareBytes)

	if need := framing + max(minRoomBytes, (validators*(floor+overhead)*8+2)/3); int(blockBytes) < need {
		l.TooSmall = fmt.Errorf("max_bytes is %d, and %d validators need at least %d for their reports and a vote", blockBytes, validators, need)
	} else if gas < minBlockGas {
		l.TooSmall = fmt.Errorf("max_gas is %d, and a proposal and its votes need at least %d", gas, minBlockGas)
	}
	return l
}

// signedExtensionOverhead bounds a key, a signature, the block hash and the
// field tags around one extension.
func signedExtensionOverhead(consensus cmtproto.ConsensusParams) int {
	small := func(keyType string) bool {
		return keyType == cmttypes.ABCIPubKeyTypeEd25519 || keyType == cmttypes.ABCIPubKeyTypeSecp256k1
	}
	if v := consensus.Validator; v != nil && slices.ContainsFunc(v.PubKeyTypes, func(t string) bool { return !small(t) }) {
		return 2*cmttypes.MaxSignatureSize + 256
	}
	return 256
}

// CheckParams refuses parameters that are invalid, or for which blocks are too
// small with so many validators.
func CheckParams(params types.Params, consensus cmtproto.ConsensusParams, validators int) error {
	if err := params.Validate(); err != nil || params.Off() {
		return err
	}
	if err := NewLimits(params, consensus, validators).TooSmall; err != nil {
		return types.ErrInvalidParams.Wrapf("%v; raise that first", err)
	}
	return nil
}
