package journal

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// A file is its header and then records. Each record has a frame:
//
//	length of the rest | checksum of the rest | checksum of these two
//	kind | milliseconds | data
//
// The frame's own checksum tells a damaged length from a write that was cut short.
const (
	header = "fairorder arrivals 1\n" // the number is the version

	frameBytes = 12
	fixedBytes = 9
	// CometBFT's largest block.
	maxDataBytes = 100 << 20
)

type kind byte

const (
	added     kind = 1 + iota // data is the body, and ms its stamp or zero
	restamped                 // data is the hash, and ms its new stamp or zero
	removed                   // data is the hash
	cut                       // ms is the cutoff of a report
)

type record struct {
	kind kind
	ms   int64
	data []byte
}

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errRecord  = errors.New("a record is damaged")
)

func (r record) size() int { return frameBytes + fixedBytes + len(r.data) }

func (r record) write(w io.Writer) error {
	var head [frameBytes + fixedBytes]byte
	head[frameBytes] = byte(r.kind)
	binary.BigEndian.PutUint64(head[frameBytes+1:], uint64(r.ms))
	binary.BigEndian.PutUint32(head[0:], uint32(fixedBytes+len(r.data)))
	binary.BigEndian.PutUint32(head[4:], crc32.Update(crc32.Checksum(head[frameBytes:], castagnoli), castagnoli, r.data))
	binary.BigEndian.PutUint32(head[8:], crc32.Checksum(head[:8], castagnoli))
	if _, err := w.Write(head[:]); err != nil {
		return err
	}
	_, err := w.Write(r.data)
	return err
}

// readRecord gives io.EOF or io.ErrUnexpectedEOF where the file ends.
func readRecord(r io.Reader) (record, error) {
	var frame [frameBytes]byte
	if _, err := io.ReadFull(r, frame[:]); err != nil {
		return record{}, err
	}
	length := binary.BigEndian.Uint32(frame[0:])
	if binary.BigEndian.Uint32(frame[8:]) != crc32.Checksum(frame[:8], castagnoli) || length < fixedBytes || length > fixedBytes+maxDataBytes {
		return record{}, errRecord
	}
	rest := make([]byte, length)
	if _, err := io.ReadFull(r, rest); err != nil {
		return record{}, err
	}
	if binary.BigEndian.Uint32(frame[4:]) != crc32.Checksum(rest, castagnoli) {
		return record{}, errRecord
	}
	return record{kind: kind(rest[0]), ms: int64(binary.BigEndian.Uint64(rest[1:])), data: rest[fixedBytes:]}, nil
}
