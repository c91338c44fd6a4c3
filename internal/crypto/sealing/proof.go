package sealing

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

var errProof = errors.New("the ciphertext was altered, or sealed for another chain, key or carrier's signer")

// statement is what scheme 1 proves: that the sender knows one k for A, B and C.
func statement(to Target, p points, base curve.G1, body []byte) curve.Statement {
	return curve.Statement{
		Tag:     "seal/proof",
		Context: to.context(body),
		In1:     []curve.Multiple[curve.G1]{{Base: curve.Gen1, Point: p.a}, {Base: base, Point: p.c}},
		In2:     []curve.Multiple[curve.G2]{{Base: curve.Gen2, Point: p.b}},
	}
}

// shortStatement is what scheme 2 proves: that the sender knows A's k, and stands by the rest.
func shortStatement(to Target, a curve.G1, header, body []byte) curve.Statement {
	return curve.Statement{
		Tag:     "seal/short-proof",
		Context: append(to.context(body), header[curve.G1Bytes:]),
		In1:     []curve.Multiple[curve.G1]{{Base: curve.Gen1, Point: a}},
	}
}

func (to Target) context(body []byte) [][]byte {
	return [][]byte{[]byte(to.ChainID), curve.Uint64(to.KeyID), curve.Encode1(to.Key), to.Signer, curve.Hash("seal/body", body)}
}

// prove takes variable time, as k is used once and so cannot be timed repeatedly.
func (s Scheme) prove(to Target, k curve.Scalar, p points, header, body []byte) []byte {
	if s == Scheme2 {
		return shortStatement(to, p.a, header, body).ProveBy(k, func(nonce curve.Scalar) ([]curve.G1, []curve.G2) {
			return []curve.G1{times(nonce, curve.GenTable1())}, nil
		})
	}
	key, x := tablesOf(to.Key), position(header[:curve.G1Bytes])
	return statement(to, p, key.base(x), body).ProveBy(k, func(nonce curve.Scalar) ([]curve.G1, []curve.G2) {
		return []curve.G1{times(nonce, curve.GenTable1()), key.timesBase(nonce, x)}, []curve.G2{curve.Sum2([]curve.Scalar{nonce}, curve.GenTable2())}
	})
}

// admit checks the proof, and returns the header with what that has shown.
func admit(to Target, c Ciphertext) (*header, error) {
	h := &header{bytes: slices.Clone(c.header), scheme: c.Scheme}
	var pointA curve.Doublings1
	if err := pointA.Decode(h.a()); err != nil {
		return nil, fmt.Errorf("the ciphertext is malformed: %w", err)
	}
	if c.KeyID != to.KeyID {
		return nil, errProof
	}
	if c.Scheme == Scheme1 {
		return h, admitWhole(to, c, h, &pointA)
	}
	commit := func(z, minusC curve.Scalar) ([]curve.G1, []curve.G2) {
		return []curve.G1{pointA.TimesPlus(minusC, times(z, curve.GenTable1()))}, nil
	}
	if !shortStatement(to, pointA.Point, c.header, c.body).VerifyBy(c.proof, commit) {
		return nil, errProof
	}
	h.admittedA = new(pointA.Point)
	return h, nil
}

func admitWhole(to Target, c Ciphertext, h *header, pointA *curve.Doublings1) error {
	var pointC curve.Doublings1
	b, errB := curve.DecodeKey2(h.b())
	if err := cmp.Or(errB, pointC.Decode(h.c())); err != nil {
		return fmt.Errorf("the ciphertext is malformed: %w", err)
	}
	p := points{a: pointA.Point, b: b, c: pointC.Point}
	key, x := tablesOf(to.Key), position(h.a())
	commit := func(z, minusC curve.Scalar) ([]curve.G1, []curve.G2) {
		ofA := pointA.TimesPlus(minusC, times(z, curve.GenTable1()))
		ofB := curve.Sum2([]curve.Scalar{z, minusC}, curve.GenTable2(), curve.NewTable2(p.b, 1))
		ofC := pointC.TimesPlus(minusC, key.timesBase(z, x))
		return []curve.G1{ofA, ofC}, []curve.G2{ofB}
	}
	if !statement(to, p, key.base(x), c.body).VerifyBy(c.proof, commit) {
		return errProof
	}
	h.checked.Store(&p)
	return nil
}
