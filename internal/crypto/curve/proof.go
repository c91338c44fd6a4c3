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
func (s Statement) Prove(secret Scalar) []byte { return s.prove(secret, MulSecret1, MulSecret2) }

// ProveOnce proves the statement in variable time, for a secret that is used
// once and so cannot be timed repeatedly.
func (s Statement) ProveOnce(secret Scalar) []byte { return s.prove(secret, Mul1, Mul2) }

// prove derives its nonce from the secret and the whole statement, so a weak
// source of randomness cannot make two proofs share one.
func (s Statement) prove(secret Scalar, mul1 func(Scalar, G1) G1, mul2 func(Scalar, G2) G2) []byte {
	transcript := s.transcript()
	nonce := HashToScalar(s.Tag+"/nonce", slices.Concat(transcript, [][]byte{EncodeScalar(secret)})...)
	for _, m := range s.In1 {
		transcript = append(transcript, Encode1(mul1(nonce, m.Base)))
	}
	for _, m := range s.In2 {
		transcript = append(transcript, Encode2(mul2(nonce, m.Base)))
	}
	challenge := HashToScalar(s.Tag, transcript...)
	var response Scalar
	response.Mul(&challenge, &secret).Add(&response, &nonce)
	return append(EncodeScalar(challenge), EncodeScalar(response)...)
}

// Verify reports whether proof proves the statement.
func (s Statement) Verify(proof []byte) bool {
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
	transcript := s.transcript()
	for _, m := range s.In1 {
		transcript = append(transcript, Encode1(Sub1(Mul1(response, m.Base), Mul1(challenge, m.Point))))
	}
	for _, m := range s.In2 {
		transcript = append(transcript, Encode2(Sub2(Mul2(response, m.Base), Mul2(challenge, m.Point))))
	}
	return HashToScalar(s.Tag, transcript...) == challenge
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
