package sealing

import (
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// chunkProof is one chunk's part of what Open returns.
type chunkProof struct {
	hints  []curve.Scalar
	opener curve.G1
	sums   []byte
}

// Check reads the batch's proof from the front of b, and returns the plaintexts
// and the bytes that follow the proof. A plaintext is nil where the ciphertext
// holds garbage. Exactly one proof is accepted for a batch, so the proposer has
// no say in the result.
func (b *Batch) Check(proof []byte) (plaintexts [][]byte, rest []byte, err error) {
	chunks := b.chunks()
	parts := make([]chunkProof, len(chunks))
	rest = proof
	for i, chunk := range chunks {
		if parts[i], rest, err = b.cutChunkProof(rest, len(chunk)); err != nil {
			return nil, nil, fmt.Errorf("chunk %d: %w", i, err)
		}
	}
	plaintexts = make([][]byte, b.size)
	claims, errs := make([]garbageClaim, len(parts)), make([]error, len(parts))
	curve.Parallel(len(parts), func(i int) { claims[i], errs[i] = b.checkHints(chunks[i], parts[i], plaintexts) })
	for i, err := range errs {
		if err != nil {
			return nil, nil, fmt.Errorf("chunk %d: %w", i, err)
		}
	}
	if err := b.checkGarbage(claims, proof[:len(proof)-len(rest)]); err != nil {
		return nil, nil, err
	}
	return plaintexts, rest, nil
}

func (b *Batch) cutChunkProof(proof []byte, entries int) (p chunkProof, rest []byte, err error) {
	if len(proof) < entries*curve.ScalarBytes {
		return p, nil, errors.New("the hints are cut short")
	}
	p.hints = make([]curve.Scalar, entries)
	unhinted := 0
	for i := range p.hints {
		if p.hints[i], err = curve.DecodeScalar(proof[:curve.ScalarBytes]); err != nil {
			return p, nil, fmt.Errorf("hint %d: %w", i, err)
		}
		if proof = proof[curve.ScalarBytes:]; p.hints[i].IsZero() {
			unhinted++
		}
	}
	if unhinted == 0 {
		return p, proof, nil
	}
	if p.opener, err = curve.Decode1(proof[:min(len(proof), curve.G1Bytes)]); err != nil {
		return p, nil, fmt.Errorf("the opener: %w", err)
	}
	if proof = proof[curve.G1Bytes:]; !b.showsSums {
		return p, proof, nil
	}
	if len(proof) < unhinted*crossBytes {
		return p, nil, errors.New("the sums are cut short")
	}
	p.sums = proof[:unhinted*crossBytes]
	return p, proof[len(p.sums):], nil
}

// checkHints derives S = e(pk, G₂)^(k²) for each entry with a hint. A body that
// opens under it and holds that same k, with A = k·G₁, is what a full opening
// would have found. It returns what the proof says of the other entries.
func (b *Batch) checkHints(entries []*entry, p chunkProof, plaintexts [][]byte) (claim garbageClaim, err error) {
	var sum curve.Scalar
	for i, e := range entries {
		hint := p.hints[i]
		if hint.IsZero() {
			claim.entries = append(claim.entries, e)
			continue
		}
		if k, found := e.read(b.key.shared(hint), plaintexts); !found || k != hint {
			return claim, fmt.Errorf("hint %d does not open its ciphertext", i)
		}
		sum.Add(&sum, &hint)
	}
	if len(claim.entries) == 0 {
		return claim, nil
	}
	claim.opener, claim.crosses = curve.Sub1(p.opener, times(sum, b.key.multiples())), make([]cross, len(claim.entries))
	if !b.showsSums {
		claim.workOutSums()
		return claim, nil
	}
	for i := range claim.crosses {
		if claim.crosses[i], err = decodeCross(p.sums[i*crossBytes:]); err != nil {
			return claim, fmt.Errorf("the sums: %w", err)
		}
	}
	return claim, nil
}
