package block

import (
	"cmp"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// SelectEvidence picks the extensions that count. Votes that came after the commit were
// never verified, and may hold anything.
func (s *Env) SelectEvidence(votes []abci.ExtendedVoteInfo) (signed []types.SignedExtension) {
	size, wanted := 0, txinfo.Set(txinfo.Split(s.Terms.Wanted))
	for i, vote := range votes {
		if vote.BlockIdFlag != cmtproto.BlockIDFlagCommit {
			continue
		}
		if ext, err := s.readExtension(vote.VoteExtension); err != nil || s.padded(ext, wanted) {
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

// padded reports whether an extension holds what no honest one does.
func (s *Env) padded(ext *types.Extension, wanted map[txinfo.Hash]bool) bool {
	if len(ext.Shares) > 0 && len(s.Queue.Shut) == 0 || len(ext.App) > 0 && !s.chain.AppExtends ||
		slices.ContainsFunc(ext.Bodies, func(body []byte) bool { return !wanted[txinfo.Sum(body)] }) {
		return true
	}
	if len(ext.KeyMessage) == 0 || s.Params.Keyed() {
		return false
	}
	// The vote came before the block that turned the keys off.
	from, err := s.chain.Store.ParamsFrom(s.ctx)
	return err == nil && from < s.Height
}
