package keys

import (
	"encoding/binary"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
)

// A message is a version, a kind, the id of a key or an attempt, and a body.
// The last three kinds end with a signature by the sender's encryption key over
// all that precedes it, since the vote's own signature cannot tell the key's
// holder from a validator that copied its announcement.
const (
	KindLacking  = 1 // empty: the sender has no shares of this live key
	KindAnnounce = 2 // an encryption key and its proof
	KindDeal     = 3 // an offset of four bytes, then that part of a dealing
	KindComplain = 4 // for each complaint, the dealer's seat in two bytes, then the complaint
	KindConfirm  = 5 // empty: the sender has stored good shares from every qualified dealer

	messageVersion     = 1
	messageHeaderBytes = 1 + 1 + 8
	SignedOverhead     = messageHeaderBytes + curve.ProofBytes
	OffsetBytes        = 4
	AccusationBytes    = 2 + dkg.ComplaintBytes

	// minPartBytes bounds how many entries of state one dealing can take.
	minPartBytes = 128
	// MinBudgetBytes is the least room in which every kind of message fits.
	MinBudgetBytes = SignedOverhead + OffsetBytes + minPartBytes
)

type message struct {
	kind byte
	id   uint64
	body []byte

	signed, signature []byte
}

// EncodeMessage writes a message, without any signature.
func EncodeMessage(kind byte, id uint64, body ...[]byte) []byte {
	return slices.Concat([]byte{messageVersion, kind}, curve.Uint64(id), slices.Concat(body...))
}

func decodeMessage(b []byte) (m message, ok bool) {
	if len(b) < messageHeaderBytes || b[0] != messageVersion {
		return message{}, false
	}
	m = message{kind: b[1], id: binary.BigEndian.Uint64(b[2:]), body: b[messageHeaderBytes:]}
	if m.kind >= KindDeal {
		if len(b) < SignedOverhead {
			return message{}, false
		}
		m.signed, m.signature = b[:len(b)-curve.ProofBytes], b[len(b)-curve.ProofBytes:]
		m.body = m.signed[messageHeaderBytes:]
	}
	switch m.kind {
	case KindLacking, KindConfirm:
		return m, len(m.body) == 0
	case KindAnnounce:
		return m, len(m.body) == curve.G1Bytes+curve.ProofBytes
	case KindDeal:
		return m, len(m.body) > OffsetBytes
	case KindComplain:
		return m, len(m.body) > 0 && len(m.body)%AccusationBytes == 0
	}
	return message{}, false
}
