package dkg

import "github.com/fairorder/fairchain/internal/crypto/curve"

// A Receipt is what a seat got from one dealing: its shares, or else a complaint.
type Receipt struct {
	Shares    []Share
	Complaint []byte
}

// Receive decrypts and checks a seat's shares of each dealing.
func (p *Participant) Receive(s *Session, seat int, dealings []*Dealing) []Receipt {
	receipts := make([]Receipt, len(dealings))
	if s.dealt(seat) == 0 || len(dealings) == 0 {
		return receipts
	}
	curve.Parallel(len(dealings), func(i int) {
		// Shares that do not decode stay nil, and fail both checks below.
		receipts[i].Shares, _ = s.decrypt(dealings[i], seat, curve.MulSecret1(p.secret, dealings[i].ephemeral))
	})
	if s.allMatch(seat, dealings, receipts) {
		return receipts
	}
	curve.Parallel(len(dealings), func(i int) {
		if shares := receipts[i].Shares; shares == nil || !dealings[i].Commitments.Match(s.first[seat], shares) {
			receipts[i] = Receipt{Complaint: p.Complain(s, seat, dealings[i])}
		}
	})
	return receipts
}

// allMatch checks every share in one equation, to spare the constant-time
// multiplications. A plain sum would not do: two dealers' errors could cancel,
// and show only once one of them had been disqualified.
func (s *Session) allMatch(seat int, dealings []*Dealing, receipts []Receipt) bool {
	digests := make([][]byte, len(dealings))
	for i, d := range dealings {
		if receipts[i].Shares == nil {
			return false
		}
		digests[i] = d.digest
	}
	each := s.dealt(seat)
	weights := curve.Coefficients(len(dealings)*each, "dkg/share-check", digests...)
	sealing, beacon := make([]curve.G1, len(weights)), make([]curve.G2, len(weights))
	curve.Parallel(len(weights), func(i int) {
		public := dealings[i/each].Commitments.at(s.first[seat] + i%each)
		sealing[i], beacon[i] = public.sealing, public.beacon
	})
	var sum Share
	for i := range weights {
		term := receipts[i/each].Shares[i%each]
		term.Sealing.Mul(&term.Sealing, &weights[i])
		term.Beacon.Mul(&term.Beacon, &weights[i])
		sum.Add(term)
	}
	return publicShare{sealing: curve.Combine1(weights, sealing), beacon: curve.Combine2(weights, beacon)}.matches(sum)
}
