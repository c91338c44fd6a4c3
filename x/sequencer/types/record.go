package types

import (
	"crypto/sha256"
	"strconv"
)

// Each message emits one event of this type.
const (
	EventType = "sequenced"
	// AttributePlace has a Place, once for each namespace.
	AttributePlace = "place"
	// AttributeRecord has the encoded Record, in base64.
	AttributeRecord = "record"
)

const hashDomain = "fairchain/sequencer/record/v1"

// HashRecord gives the running hash of each of a record's namespaces after it.
//
// A record holds the heads before it. So one proven head vouches for every field
// of its last record, and through that for all the earlier ones.
func HashRecord(encoded []byte) []byte {
	hash := sha256.New()
	hash.Write([]byte(hashDomain))
	hash.Write(encoded)
	return hash.Sum(nil)
}

// Place is the text by which a node's index finds a message.
func Place(namespace string, position uint64) string {
	return namespace + ":" + strconv.FormatUint(position, 10)
}
