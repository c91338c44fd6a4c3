package curve

import "slices"

// ProofBytes is the size of a proof: a challenge and a response.
const ProofBytes = 2 * ScalarBytes

// A Multiple claims that Point is the secret times Base.
type Multiple[P G1 | G2] struct{ Base, Point P }

// A Statement claims knowledge of the one secret behind all its multiples. Its
// proof is Schnorr's under Fiat-Shamir. With one multiple that is a signature
// on the context, and with more it proves their logarithms equal.
type Statement struct {
	Tag     string
	Context [][]byte
	In1     []Multiple[G1]
	In2     []Multiple[G2]
}

// Prove proves the statement for a long-lived secret.
func (s Statement) Prove(secret Scalar) []byte {
	return s.ProveBy(secret, func(nonce Scalar) (in1 []G1, in2 []G2) {
		for _, m := range s.In1 {
			in1 = append(in1, MulSecret1(nonce, m.Base))
		}
		for _, m := range s.In2 {
			in2 = append(in2, MulSecret2(nonce, m.Base))
		}
		return in1, in2
	})
}

// ProveBy is Prove for a caller with its own way to multiply each base by the
// nonce. The nonce comes from the secret and the whole statement, so a weak source
// of randomness cannot make two proofs share one.
func (s Statement) ProveBy(secret Scalar, commit func(nonce Scalar) ([]G1, []G2)) []byte {
	nonce := HashToScalar(s.Tag+"/nonce", append(s.transcript(), EncodeScalar(secret))...)
	challenge := s.challenge(commit(nonce))
	var response Scalar
	response.Mul(&challenge, &secret).Add(&response, &nonce)
	return append(EncodeScalar(challenge), EncodeScalar(response)...)
}

// Verify reports whether proof proves the statement.
func (s Statement) Verify(proof []byte) bool {
	return s.VerifyBy(proof, func(ofBase, ofPoint Scalar) (in1 []G1, in2 []G2) {
		for _, m := range s.In1 {
			in1 = append(in1, Add1(Mul1(ofBase, m.Base), Mul1(ofPoint, m.Point)))
		}
		for _, m := range s.In2 {
			in2 = append(in2, Add2(Mul2(ofBase, m.Base), Mul2(ofPoint, m.Point)))
		}
		return in1, in2
	})
}

// VerifyBy is Verify for a caller with its own way to find, for each multiple,
// ofBase·Base + ofPoint·Point.
func (s Statement) VerifyBy(proof []byte, commit func(ofBase, ofPoint Scalar) ([]G1, []G2)) bool {
	if len(proof) != ProofBytes {
		return false
	}
	challenge, err := DecodeScalar(proof[:ScalarBytes])
	if err != nil {
		return false
	}
	response, err := DecodeScalar(proof[ScalarBytes:])
	if err != nil {
		return false
	}
	return s.challenge(commit(response, *new(Scalar).Neg(&challenge))) == challenge
}

func (s Statement) challenge(in1 []G1, in2 []G2) Scalar {
	transcript := s.transcript()
	for _, p := range in1 {
		transcript = append(transcript, Encode1(p))
	}
	for _, p := range in2 {
		transcript = append(transcript, Encode2(p))
	}
	return HashToScalar(s.Tag, transcript...)
}

func (s Statement) transcript() [][]byte {
	parts := slices.Clone(s.Context)
	for _, m := range s.In1 {
		parts = append(parts, Encode1(m.Base), Encode1(m.Point))
	}
	for _, m := range s.In2 {
		parts = append(parts, Encode2(m.Base), Encode2(m.Point))
	}
	return parts
}
