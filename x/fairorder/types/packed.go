package types

import (
	"bytes"
	"errors"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
)

const blockHashBytes = 32

// unpack makes the evidence whole.
func (m *MsgEnvelope) unpack() error {
	if m.Packed == nil {
		return nil
	}
	reports, err := reportcode.Unpack(m.Packed.Reports, len(m.Evidence))
	if err != nil {
		return err
	}
	if len(m.Packed.BlockHash) != blockHashBytes {
		return errors.New("the packed reports have no block hash")
	}
	for i, report := range reports {
		if report != nil {
			m.Evidence[i].Extension = append(m.Packed.head(report), m.Evidence[i].Extension...)
		}
	}
	return nil
}

// withoutPackedParts is the envelope as a block has it.
func (m *MsgEnvelope) withoutPackedParts() *MsgEnvelope {
	if m.Packed == nil {
		return m
	}
	plain, short := *m, *m
	plain.Packed, short.Evidence = nil, slices.Clone(m.Evidence)
	reports, err := reportcode.Unpack(m.Packed.Reports, len(m.Evidence))
	if err != nil || len(m.Packed.BlockHash) != blockHashBytes {
		return &plain
	}
	for i, report := range reports {
		if report == nil {
			continue
		}
		rest, ok := bytes.CutPrefix(m.Evidence[i].Extension, m.Packed.head(report))
		if !ok {
			return &plain
		}
		short.Evidence[i].Extension = rest
	}
	return &short
}

// head is how an extension with that report starts.
func (p *PackedReports) head(report []byte) []byte {
	head, _ := (&Extension{Version: ExtensionVersion, BlockHash: p.BlockHash, Report: report}).Marshal() // it cannot fail
	return head
}
