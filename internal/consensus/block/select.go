package block

import (
	"cmp"
	"slices"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// SelectEvidence picks the extensions that count. Votes that came after the commit were
// never verified, and may hold anything.
func (s *Env) SelectEvidence(votes []abci.ExtendedVoteInfo) (signed []types.SignedExtension) {
	size := 0
	for i, vote := range votes {
		if vote.BlockIdFlag != cmtproto.BlockIDFlagCommit {
			continue
		}
		if _, err := s.readExtension(vote.VoteExtension); err != nil {
			continue
		}
		// A validator that has just been removed, or has rotated its key, may not resolve.
		key, err := s.chain.Store.Staking.GetPubKeyByConsAddr(s.ctx, vote.Validator.Address)
		if err != nil {
			continue
		}
		one := types.SignedExtension{Position: uint32(i), Extension: vote.VoteExtension, Signature: vote.ExtensionSignature}
		if one.PublicKey, err = key.Marshal(); err == nil && s.authenticate(one) == nil {
			signed, size = append(signed, one), size+Framed(one.Size())
		}
	}
	// Over the limit, leave out those that cost the most bytes for their power.
	worth := func(e types.SignedExtension) int64 {
		return min(votes[e.Position].Validator.Power, 1<<42) << 20 / int64(e.Size())
	}
	slices.SortStableFunc(signed, func(a, b types.SignedExtension) int { return cmp.Compare(worth(b), worth(a)) })
	for ; size > s.Limits.EvidenceBytes; signed = signed[:len(signed)-1] {
		size -= Framed(signed[len(signed)-1].Size())
	}
	slices.SortFunc(signed, func(a, b types.SignedExtension) int { return cmp.Compare(a.Position, b.Position) })
	return signed
}
