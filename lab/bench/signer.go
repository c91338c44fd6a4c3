package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"

	cmtprivval "github.com/cometbft/cometbft/proto/tendermint/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// oldSignerBytes is the largest request that signers on older releases of CometBFT read.
const oldSignerBytes = 10 << 10

// requests is what the stand-ins of a chain ask of their signers.
type requests struct {
	// limit is their signer-max-bytes.
	limit            int
	largest, leftOut int
}

// signer measures the largest request to sign a vote, with every feature on and
// the default limits, while the key is made and then under sealed load.
func signer(r *run) (rows []row) {
	const blocks = 6
	r.blockBytes = 8 << 20
	defer func() { r.blockBytes, r.signing = 0, requests{} }()
	for _, limit := range []int{0, oldSignerBytes} {
		r.signing = requests{limit: limit}
		// The two that run the application are not measured, so they are the lightest.
		c := r.newChain(ordering{rule: "median", shuffle: true, blind: true}, slices.Sorted(slices.Values(r.powers)), blocks*r.txs, func(*types.Params) {})
		note := fmt.Sprintf("%d bytes while the key was made, in %d blocks", r.signing.largest, c.Height())
		random, opened := rand.New(rand.NewPCG(1, 0)), 0.0
		for range blocks {
			c.load(random, true)
			opened += c.next().unsealed
		}
		result := median("bytes", sample{float64(r.signing.largest), oldSignerBytes})
		result.Name = map[bool]string{true: "/unlimited", false: "/limited"}[limit == 0]
		result.Note = fmt.Sprintf("%s; %.0f opened; shares left out of %d votes", note, opened, r.signing.leftOut)
		rows = append(rows, result)
	}
	return rows
}

func (s *requests) note(p *simnet.Proposal, extension []byte) {
	hash := make([]byte, 32)
	request := cmtprivval.SignVoteRequest{ChainId: simnet.ChainID, Vote: &cmtproto.Vote{
		Type: cmtproto.PrecommitType, Height: p.Height, Timestamp: p.Time, ValidatorAddress: hash[:20], Extension: extension,
		BlockID: cmtproto.BlockID{Hash: hash, PartSetHeader: cmtproto.PartSetHeader{Total: 1, Hash: hash}},
	}}
	s.largest = max(s.largest, (&cmtprivval.Message{Sum: &cmtprivval.Message_SignVoteRequest{SignVoteRequest: &request}}).Size())
}
