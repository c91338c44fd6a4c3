// Package cost evaluates the survey's analytical model of one round: the bytes
// sent, counted once for each recipient, and the ordering operations.
package cost

import (
	"errors"
	"math/bits"
)

// A Model is a network's size and the sizes of its messages' parts, in bytes.
type Model struct {
	Validators, Txs                              int64
	Tx, ID, Hash, Signature, Timestamp, Envelope int64
	// Encryption is what a ciphertext adds to a transaction, and Share is one
	// decryption share.
	Encryption, Share int64
	// KeyRounds is how many rounds one key generation serves.
	KeyRounds int64
}

// Survey is the model with the survey's sizes.
func Survey(validators, txs int64) Model {
	return Model{
		Validators: validators, Txs: txs,
		Tx: 256, ID: 32, Hash: 32, Signature: 96, Timestamp: 8, Envelope: 16, Encryption: 48, Share: 48, KeyRounds: 10,
	}
}

// A Row is one protocol's cost, and its ratios to HotStuff's.
type Row struct {
	Name            string  `json:"name"`
	Bytes           int64   `json:"bytes"`
	Operations      int64   `json:"operations"`
	BytesRatio      float64 `json:"bytes_ratio"`
	OperationsRatio float64 `json:"operations_ratio"`
}

var names = []string{"hotstuff", "aequitas", "themis", "pompe", "wendy", "hashgraph", "helix", "blindperm"}

// Rows takes a model of at least one validator, transaction and key round.
func (m Model) Rows() ([]Row, error) {
	for _, rough := range formulas[float64](m) {
		if max(rough.bytes, rough.operations) > 9e18 {
			return nil, errors.New("the costs would not fit 64 bits: lower --validators, --txs or the sizes")
		}
	}
	costs := formulas[int64](m)
	rows := make([]Row, len(costs))
	for i, c := range costs {
		rows[i] = Row{
			names[i], c.bytes, c.operations,
			float64(c.bytes) / float64(max(costs[0].bytes, 1)), float64(c.operations) / float64(costs[0].operations),
		}
	}
	return rows, nil
}

type cost[T int64 | float64] struct{ bytes, operations T }

// formulas are the survey's, in the order of names. In floats they show whether
// the integers would overflow.
func formulas[T int64 | float64](model Model) []cost[T] {
	n, m := T(model.Validators), T(model.Txs)
	tx, id, hash, time := T(model.Tx), T(model.ID), T(model.Hash), T(model.Timestamp)
	// signed is what any message adds, and vote is a vote, certificate or agreement message.
	signed := T(model.Signature) + T(model.Envelope)
	vote, ciphertext, share := hash+signed, tx+T(model.Encryption), T(model.Share)+signed
	sort := m * T(bits.Len64(uint64(model.Txs))-1)

	proposal, phases, agreement := (n-1)*(m*tx+signed), 3*(2*n-1)*vote, n*n*vote
	timestamping := cost[T]{
		proposal + n*(m*(id+time+T(model.Signature))+T(model.Envelope)) + (n-1)*(m*(id+time)+signed) + agreement, n*m + sort,
	}
	return []cost[T]{
		{proposal + phases, m},
		{n*(n-1)*(m*id+signed) + n*agreement, n * m * m},
		{n*(m*id+signed) + (n-1)*((n+1)*m*id+signed) + phases, n * m * m},
		timestamping,
		timestamping,
		{2 * n * m * (tx + 2*hash + time + signed), n*m + sort},
		{(n-1)*(m*ciphertext+signed) + n*(n-1)*(m*hash+signed) + agreement, sort},
		{(n-1)*n*(m/n)*ciphertext + n*m*share + n*n*share/T(model.KeyRounds) + agreement, m},
	}
}
