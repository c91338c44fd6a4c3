package sealing

import (
	"cmp"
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
	key  *keyTables
	size int
	// cut has every entry, and chunks leaves out the malformed. The first takes no arithmetic.
	cut    [][]*entry
	chunks func() [][]*entry
	// showsSums is set if the proof spares its checkers the sums for garbage.
	showsSums bool
}

// An entry is one secret k, with the bodies that were sealed under it. The
// scheme divides by the difference of two entries' x, so a repeated ciphertext
// must share an entry with its first copy.
type entry struct {
	*header
	places []int // where its ciphertexts stand in the batch
	bodies [][]byte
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
			e = &entry{header: cmp.Or(c.known, &header{bytes: c.header, scheme: c.Scheme})}
			byA[string(e.a())] = e
			entries = append(entries, e)
		}
		e.places, e.bodies = append(e.places, place), append(e.bodies, c.body)
	}
	b := &Batch{key: tablesOf(key), size: len(ciphertexts), showsSums: chunkSize > 0}
	if !b.showsSums {
		chunkSize = ChunkSize
	}
	b.cut, b.chunks = slices.Collect(slices.Chunk(entries, chunkSize)), sync.OnceValue(b.wellFormed)
	return b
}

// wellFormed takes out of each chunk what would keep its neighbours shut. No share
// covers such an entry, the proof has nothing for it, and it counts as garbage.
func (b *Batch) wellFormed() [][]*entry {
	var unproved []*header
	for _, e := range slices.Concat(b.cut...) {
		if e.scheme != Scheme1 {
			unproved = append(unproved, e.header)
		}
	}
	b.key.checkHeaders(unproved)
	chunks := make([][]*entry, len(b.cut))
	for i, chunk := range b.cut {
		chunks[i] = slices.DeleteFunc(slices.Clone(chunk), func(e *entry) bool { return e.checked.Load() == malformed })
	}
	return chunks
}

// Chunks returns the number of chunks.
func (b *Batch) Chunks() int { return len(b.cut) }

// Bases returns ΣA for each chunk. A holder's share of a chunk is its secret
// share times this, and the chunk's opener is the whole secret times this. It
// is the identity for a sender's k and −k, and the chunk opens all the same.
func (b *Batch) Bases() []curve.G1 {
	chunks := b.chunks()
	bases := make([]curve.G1, len(chunks))
	curve.Parallel(len(bases), func(i int) {
		as := make([]curve.G1, len(chunks[i]))
		for j, e := range chunks[i] {
			as[j] = e.points().a
		}
		bases[i] = curve.Total1(as)
	})
	return bases
}

// Twins returns ΣB for each chunk, which is in G2 what its base is in G1. A
// share d under the public share p is right when e(d, G₂) = e(p, twin).
func (b *Batch) Twins() []curve.G2 {
	chunks := b.chunks()
	twins := make([]curve.G2, len(chunks))
	curve.Parallel(len(twins), func(i int) { twins[i] = twin(chunks[i]) })
	return twins
}

func twin(entries []*entry) curve.G2 {
	bs := make([]curve.G2, len(entries))
	for i, e := range entries {
		bs[i] = e.points().b
	}
	return curve.Total2(bs)
}

// hasSecret reports whether A = k·G₁.
func (e *entry) hasSecret(k curve.Scalar) bool {
	return slices.Equal(curve.Encode1(times(k, curve.GenTable1())), e.a())
}

// read decrypts the entry's bodies into their places among plaintexts. A body
// counts only if it holds the entry's own k, which read returns if any does.
func (e *entry) read(shared curve.GT, plaintexts [][]byte) (secret curve.Scalar, found bool) {
	aead := newAEAD(shared, e.bytes)
	for i, body := range e.bodies {
		if k, plaintext, ok := decrypt(aead, body); ok && e.hasSecret(k) {
			plaintexts[e.places[i]] = plaintext
			secret, found = k, true
		}
	}
	return secret, found
}
