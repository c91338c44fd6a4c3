package keys

import (
	"bytes"
	"encoding/binary"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/release"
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

// readSections returns a holder's offer for each portion, which is empty if it
// made none. It reads up to the first fault, and reports whether there was none.
func readSections(header []byte, portions []Portion, shares []byte) (offers []release.Offer, whole bool) {
	b, ok := bytes.CutPrefix(shares, header)
	if !ok {
		return nil, false
	}
	offers = make([]release.Offer, len(portions))
	for i, p := range portions {
		if len(b) < sectionHeaderBytes || p.Request == nil || binary.BigEndian.Uint64(b) != p.Key.Id {
			continue
		}
		first, count := uint32(binary.BigEndian.Uint16(b[8:])), uint32(binary.BigEndian.Uint16(b[10:]))
		b = b[sectionHeaderBytes:]
		size := int(count) * p.Request.RowBytes()
		if count > p.Key.MaxShares || first+count > p.Key.TotalShares+1 || size > len(b) {
			return offers, false
		}
		offers[i], b, ok = release.Offer{First: int(first), Rows: b[:size]}, b[size:], ok && count > 0
	}
	return offers, ok && len(b) == 0
}
