package block

import (
	"bytes"
	"errors"
	"fmt"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtencoding "github.com/cometbft/cometbft/crypto/encoding"
	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Vote is one validator in a block's evidence.
type Vote struct {
	Validator abci.Validator
	// Position is its place in the last commit.
	Position int
	// PooledHeight is set for a report that is kept from an earlier block, to the height that it is on.
	PooledHeight int64
	// Extension is nil if it was malformed or for another block, or if the report is pooled.
	Extension *types.Extension
	// Report is nil if the validator counts as having made none, and Flaw says why.
	Report *voteext.Report
	Flaw   error
}

// Evidence is what the vote extensions in an envelope say.
type Evidence struct {
	Votes []Vote
	// ReportPower is that of all the reports, and FreshPower that of those on the previous block.
	ReportPower, FreshPower int64
	// Bodies are those of wanted transactions.
	Bodies map[txinfo.Hash][]byte
}

// Authenticate checks the signatures of an envelope's evidence. Execution trusts
// the validators that decided the block to have done so.
func (s *Env) Authenticate(signed []types.SignedExtension) error {
	if err := s.checkPositions(signed); err != nil {
		return err
	}
	for _, vote := range signed {
		if err := s.authenticate(vote); err != nil {
			return reject("signature", "validator %X: %w", s.LastCommit.Votes[vote.Position].Validator.Address, err)
		}
	}
	return nil
}

func (s *Env) authenticate(vote types.SignedExtension) error {
	var encoded cmtcrypto.PublicKey
	if err := encoded.Unmarshal(vote.PublicKey); err != nil {
		return err
	}
	key, err := cmtencoding.PubKeyFromProto(encoded)
	if err != nil {
		return err
	}
	if encoded.Size() != len(vote.PublicKey) || !bytes.Equal(key.Address(), s.LastCommit.Votes[vote.Position].Validator.Address) {
		return errors.New("the public key is not its own")
	}
	message := cmttypes.VoteExtensionSignBytes(s.ctx.ChainID(), &cmtproto.Vote{
		Extension: vote.Extension, Height: s.Height - 1, Round: s.LastCommit.Round,
	})
	if !key.VerifySignature(message, vote.Signature) {
		return errors.New("it did not sign this extension")
	}
	return nil
}

func (s *Env) checkPositions(signed []types.SignedExtension) error {
	size := 0
	for i, vote := range signed {
		switch {
		case int64(vote.Position) >= int64(len(s.LastCommit.Votes)) || i > 0 && vote.Position <= signed[i-1].Position:
			return reject("evidence", "position %d repeats, is out of order, or is beyond the last commit", vote.Position)
		case s.LastCommit.Votes[vote.Position].BlockIdFlag != cmtproto.BlockIDFlagCommit:
			return reject("evidence", "the validator at position %d did not vote for the previous block", vote.Position)
		}
		size += Framed(vote.Size())
	}
	if size > s.Limits.EvidenceBytes {
		return reject("evidence", "it has %d bytes, and the limit is %d", size, s.Limits.EvidenceBytes)
	}
	return nil
}

// readEvidence never fails: whatever a validator signed, the worst that it can
// be is no report.
func (s *Env) readEvidence(signed []types.SignedExtension) Evidence {
	ev := Evidence{Bodies: map[txinfo.Hash][]byte{}}
	codec, wanted := voteext.NewCodec(s.Terms), txinfo.Set(txinfo.Split(s.Terms.Wanted))
	for _, vote := range signed {
		w := Vote{Validator: s.LastCommit.Votes[vote.Position].Validator, Position: int(vote.Position)}
		if w.Extension, w.Flaw = s.readExtension(vote.Extension); w.Flaw == nil {
			w.Report, w.Flaw = s.readReport(codec, w.Extension)
		}
		if w.Report != nil {
			ev.ReportPower += w.Validator.Power
			for _, body := range w.Extension.Bodies {
				if hash := txinfo.Sum(body); wanted[hash] {
					ev.Bodies[hash] = body
				}
			}
		}
		ev.Votes = append(ev.Votes, w)
	}
	ev.FreshPower = ev.ReportPower
	s.addPooled(&ev)
	return ev
}

func (s *Env) readExtension(encoded []byte) (*types.Extension, error) {
	ext, err := voteext.Decode(encoded)
	if err != nil {
		return nil, err
	}
	if s.Terms.Height == 0 || !bytes.Equal(ext.BlockHash, s.Terms.BlockHash) {
		return nil, fmt.Errorf("the extension is for block %X", ext.BlockHash)
	}
	if len(ext.Report) > int(s.Terms.MaxReportBytes) || bodyBytes(ext) > int(s.Terms.MaxWantedBytes) {
		return nil, errors.New("the report or its bodies are over the limit")
	}
	return ext, nil
}

func (s *Env) readReport(codec *voteext.Codec, ext *types.Extension) (*voteext.Report, error) {
	switch {
	case s.Params.Rule() == ordering.None:
		return nil, errors.New("there is no arrival rule")
	case s.Terms.ArrivalRule != s.Params.ArrivalRule:
		// Whatever it named is still pending, and is reported again.
		return nil, errors.New("the report was made for the previous rule")
	case reportcode.IsCompact(ext.Report) && !s.Compact:
		return nil, errors.New("the report is compact, and this chain keeps them plain")
	}
	report, err := codec.Decode(ext.Report)
	if err != nil {
		return nil, err
	}
	return &report, nil
}

// messages collects one part of every extension that has it.
func (ev Evidence) messages(part func(*types.Extension) []byte) (msgs []keys.Message) {
	for _, w := range ev.Votes {
		if w.Extension == nil {
			continue
		}
		if payload := part(w.Extension); len(payload) > 0 {
			msgs = append(msgs, keys.Message{Validator: w.Validator.Address, Payload: payload})
		}
	}
	return msgs
}

// Shares returns those in the evidence for the queue's batch of this number.
func (p *Plan) Shares(number uint64) []keys.Message {
	return p.Evidence.messages(func(ext *types.Extension) []byte {
		for _, batch := range ext.Shares {
			if batch.Batch == number {
				return batch.Shares
			}
		}
		return nil
	})
}
