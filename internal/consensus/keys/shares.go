package keys

import (
	"bytes"
	"encoding/binary"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/release"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// A holder's shares for a lock are a version, the start of the lock's digest,
// and a section for each of the lock's keys that it holds, in rising order. A
// section is the key's id, the number of the first share and the count of shares
// in two bytes each, and a row for each share.
//
// Shares are checked against the key and not against their sender, so they need
// no signature, and a holder that has changed its consensus key still counts.
const (
	sharesVersion      = 1
	lockTagBytes       = 8
	sectionHeaderBytes = 8 + 2 + 2
)

// SharesHeader opens a holder's shares for a lock.
func SharesHeader(lockDigest []byte) []byte {
	return append([]byte{sharesVersion}, lockDigest[:lockTagBytes]...)
}

// EncodeSection writes a holder's rows under one key.
func EncodeSection(keyID uint64, first, count int, rows []byte) []byte {
	header := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(curve.Uint64(keyID), uint16(first)), uint16(count))
	return append(header, rows...)
}

// gatherOffers returns the offers for each portion. It reads each message up to
// its first fault.
func gatherOffers(lock Lock, portions []Portion, msgs []Message) [][]release.Offer {
	offers := make([][]release.Offer, len(portions))
	header := SharesHeader(lock.Digest())
	for _, msg := range msgs {
		b, ok := bytes.CutPrefix(msg.Payload, header)
		for i := 0; ok && i < len(portions) && len(b) >= sectionHeaderBytes; i++ {
			p := portions[i]
			if p.Request == nil || binary.BigEndian.Uint64(b) != p.Key.Id {
				continue
			}
			first, count := uint32(binary.BigEndian.Uint16(b[8:])), uint32(binary.BigEndian.Uint16(b[10:]))
			b = b[sectionHeaderBytes:]
			size := int(count) * p.Request.RowBytes()
			if count > p.Key.MaxShares || first+count > p.Key.TotalShares+1 || size > len(b) {
				break
			}
			offers[i], b = append(offers[i], release.Offer{First: int(first), Rows: b[:size]}), b[size:]
		}
	}
	return offers
}

// MaxCiphertexts returns the most ciphertexts that a batch sealed now can hold,
// if the heaviest holder's shares are to fit the budget. It is never less than
// one chunk, whatever the budget.
func (s *Store) MaxCiphertexts(ctx sdk.Context, shareBudgetBytes int) (int, error) {
	keys, err := s.heldKeys(ctx)
	if err != nil {
		return 0, err
	}
	count, heaviest := 0, 1
	for _, key := range keys {
		if accepts(key) {
			count, heaviest = count+1, max(heaviest, int(key.MaxShares))
		}
	}
	count = max(count, 1)
	points := (shareBudgetBytes - 1 - lockTagBytes - count*sectionHeaderBytes) / (heaviest * curve.G1Bytes)
	// The beacon takes one point, and each key after the first may leave a chunk part full.
	return max(points-count, 1) * sealing.ChunkSize, nil
}
