package sealing

import (
	"slices"
	"sync"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// ChunkSize is how many ciphertexts one share opens under version 1's rules.
// Shares cost bandwidth in inverse proportion to it, and opening costs time in proportion.
const ChunkSize = 32

// A Batch is a list of admitted ciphertexts under one key, cut into chunks. It
// is safe for concurrent use.
type Batch struct {
	key    *keyTables
	size   int
	chunks [][]*entry
	// showsSums is set if the proof spares its checkers the sums for garbage.
	showsSums bool
}

// An entry is one secret k, with the bodies that were sealed under it. The
// scheme divides by the difference of two entries' x, so a repeated ciphertext
// must share an entry with its first copy.
type entry struct {
	header []byte
	places []int // where its ciphertexts stand in the batch
	bodies [][]byte
	// points is lazy because a checker that is given k needs none of them.
	points func() *points
}

// NewBatch is NewSizedBatch under version 1's rules.
func NewBatch(key curve.G1, ciphertexts []Ciphertext) *Batch {
	return NewSizedBatch(key, ciphertexts, 0)
}

// NewSizedBatch groups ciphertexts that Admit has accepted. Any others cannot
// make it panic, but can keep it from opening. A chunk size of zero asks for
// version 1's chunks and proof.
func NewSizedBatch(key curve.G1, ciphertexts []Ciphertext, chunkSize int) *Batch {
	var entries []*entry
	byA := map[string]*entry{}
	for place, c := range ciphertexts {
		e := byA[string(c.header[:curve.G1Bytes])]
		if e == nil {
			e = &entry{header: c.header, points: sync.OnceValue(c.decode)}
			byA[string(e.a())] = e
			entries = append(entries, e)
		}
		e.places, e.bodies = append(e.places, place), append(e.bodies, c.body)
	}
	b := &Batch{key: tablesOf(key), size: len(ciphertexts), showsSums: chunkSize > 0}
	if !b.showsSums {
		chunkSize = ChunkSize
	}
	b.chunks = slices.Collect(slices.Chunk(entries, chunkSize))
	return b
}

// Chunks returns the number of chunks.
func (b *Batch) Chunks() int { return len(b.chunks) }

// Bases returns ΣA for each chunk. A holder's share of a chunk is its secret
// share times this, and the chunk's opener is the whole secret times this. It
// is the identity for a sender's k and −k, and the chunk opens all the same.
func (b *Batch) Bases() []curve.G1 {
	bases := make([]curve.G1, len(b.chunks))
	curve.Parallel(len(bases), func(i int) {
		for _, e := range b.chunks[i] {
			bases[i] = curve.Add1(bases[i], e.points().a)
		}
	})
	return bases
}

// Twins returns ΣB for each chunk, which is in G2 what its base is in G1. A
// share d under the public share p is right when e(d, G₂) = e(p, twin).
func (b *Batch) Twins() []curve.G2 {
	twins := make([]curve.G2, len(b.chunks))
	curve.Parallel(len(twins), func(i int) { twins[i] = twin(b.chunks[i]) })
	return twins
}

func twin(entries []*entry) (sum curve.G2) {
	for _, e := range entries {
		sum = curve.Add2(sum, e.points().b)
	}
	return sum
}

func (e *entry) a() []byte { return e.header[:curve.G1Bytes] }

// hasSecret reports whether A = k·G₁.
func (e *entry) hasSecret(k curve.Scalar) bool {
	return slices.Equal(curve.Encode1(times(k, curve.GenTable1())), e.a())
}

// read decrypts the entry's bodies into their places among plaintexts. A body
// counts only if it holds the entry's own k, which read returns if any does.
func (e *entry) read(shared curve.GT, plaintexts [][]byte) (secret curve.Scalar, found bool) {
	aead := newAEAD(shared, e.header)
	for i, body := range e.bodies {
		if k, plaintext, ok := decrypt(aead, body); ok && e.hasSecret(k) {
			plaintexts[e.places[i]] = plaintext
			secret, found = k, true
		}
	}
	return secret, found
}
