package voter

import (
	"fmt"
	"math"

	"github.com/spf13/cast"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// SignerOption is the key in app.toml for the largest request that the validator's signer reads.
const SignerOption = "fairorder.signer-max-bytes"

const (
	minSignerBytes = 2048
	// requestBytes bounds the rest of a request: the vote, a chain id, and their tags.
	requestBytes = 256
	// leastReportBytes is kept for the report, whatever the other parts want.
	leastReportBytes = 256
	// tagBytes bounds the tag and length of one part of an extension, or one body.
	tagBytes = 4
)

// SignerLimit reads the value of SignerOption. Zero means no limit.
func SignerLimit(value any) (int, error) {
	limit, err := cast.ToIntE(value)
	if err != nil || limit != 0 && limit < minSignerBytes {
		return 0, fmt.Errorf("%s in app.toml is %v; give a number of bytes from %d up, or 0 for no limit", SignerOption, value, minSignerBytes)
	}
	return limit, nil
}

// room is what the signer's limit leaves for one more part of an extension.
func (v Vote) room(ext *types.Extension) int {
	if v.SignerBytes == 0 {
		return math.MaxInt32
	}
	return v.SignerBytes - requestBytes - ext.Size() - tagBytes
}

// fitWhole leaves out those of the parts that cannot be cut, the application's
// and each batch's shares, that do not fit.
func (v Vote) fitWhole(ext *types.Extension, shares []types.BatchShares) {
	if ext.App = v.App; v.room(ext) < leastReportBytes {
		ext.App = nil
		v.TooLarge("the application's part", len(v.App))
	}
	for _, batch := range shares {
		if ext.Shares = append(ext.Shares, batch); v.room(ext) < leastReportBytes {
			// A later batch gets its turn once it is the oldest.
			if ext.Shares = ext.Shares[:len(ext.Shares)-1]; batch.Batch == v.Queue.Head {
				v.TooLarge("a batch's key shares", len(batch.Shares))
			}
		}
	}
}

// keyBytes gives a key message half of what is left, or zero if none would fit.
func (v Vote) keyBytes(ext *types.Extension) int {
	room := v.room(ext) - leastReportBytes - tagBytes
	if room < keys.MinBudgetBytes {
		return 0
	}
	return min(v.Limits.KeyMessageBytes, max(room/2, keys.MinBudgetBytes))
}

// largestBody is the same in every vote, so that a crowded one sets nothing aside.
func (v Vote) largestBody() int {
	if v.SignerBytes == 0 {
		return int(v.Terms.MaxWantedBytes)
	}
	return min(int(v.Terms.MaxWantedBytes), v.SignerBytes/4)
}
