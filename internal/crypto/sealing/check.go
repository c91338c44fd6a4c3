package sealing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// chunkProof is one chunk's part of what Open returns.
type chunkProof struct {
	hints  []curve.Scalar
	opener curve.G1
}

// Check reads the batch's proof from the front of b, and returns the plaintexts
// and the bytes that follow the proof. A plaintext is nil where the ciphertext
// holds garbage. Exactly one proof is accepted for a batch, so the proposer has
// no say in the result.
func (b *Batch) Check(proof []byte) (plaintexts [][]byte, rest []byte, err error) {
	parts := make([]chunkProof, len(b.chunks))
	for i, chunk := range b.chunks {
		if parts[i], proof, err = cutChunkProof(proof, len(chunk)); err != nil {
			return nil, nil, fmt.Errorf("chunk %d: %w", i, err)
		}
	}
	plaintexts = make([][]byte, b.size)
	if b.size == 0 {
		return plaintexts, proof, nil
	}
	keyPairing := curve.Pair(b.key, curve.Gen2)
	errs := make([]error, len(parts))
	curve.Parallel(len(parts), func(i int) { errs[i] = b.checkChunk(b.chunks[i], parts[i], keyPairing, plaintexts) })
	for i, err := range errs {
		if err != nil {
			return nil, nil, fmt.Errorf("chunk %d: %w", i, err)
		}
	}
	return plaintexts, proof, nil
}

func cutChunkProof(b []byte, entries int) (p chunkProof, rest []byte, err error) {
	if len(b) < entries*curve.ScalarBytes {
		return p, nil, errors.New("the hints are cut short")
	}
	p.hints = make([]curve.Scalar, entries)
	for i := range p.hints {
		if p.hints[i], err = curve.DecodeScalar(b[:curve.ScalarBytes]); err != nil {
			return p, nil, fmt.Errorf("hint %d: %w", i, err)
		}
		b = b[curve.ScalarBytes:]
	}
	if !slices.Contains(p.hints, curve.Scalar{}) {
		return p, b, nil
	}
	if p.opener, err = curve.Decode1(b[:min(len(b), curve.G1Bytes)]); err != nil {
		return p, nil, fmt.Errorf("the opener: %w", err)
	}
	return p, b[curve.G1Bytes:], nil
}

// checkChunk derives S = e(pk, G₂)^(k²) for each entry with a hint. A body that
// opens under it and holds that same k, with A = k·G₁, is what a full opening
// would have found. The entries without a hint get a full opening.
func (b *Batch) checkChunk(entries []*entry, p chunkProof, keyPairing curve.GT, plaintexts [][]byte) error {
	var unhinted []*entry
	var sum curve.Scalar
	for i, e := range entries {
		hint := p.hints[i]
		if hint.IsZero() {
			unhinted = append(unhinted, e)
			continue
		}
		var shared curve.GT
		shared.ExpGLV(keyPairing, curve.Int(*new(curve.Scalar).Square(&hint)))
		if k, found := e.read(shared, plaintexts); !found || k != hint {
			return fmt.Errorf("hint %d does not open its ciphertext", i)
		}
		sum.Add(&sum, &hint)
	}
	if len(unhinted) == 0 {
		return nil
	}
	d := curve.Sub1(p.opener, curve.Mul1(sum, b.key))
	if !curve.SamePairing(d, curve.Gen2, b.key, twin(unhinted)) {
		return errors.New("the opener is wrong")
	}
	if slices.ContainsFunc(b.solve(unhinted, d, plaintexts), func(k curve.Scalar) bool { return !k.IsZero() }) {
		return errors.New("a ciphertext that opens has no hint")
	}
	return nil
}
