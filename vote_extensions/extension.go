// Package voteext is what one validator says in its precommit: the encoding of
// an extension and of its report, and how any is
// checked. Every honest extension passes the check, and no input panics it.
package voteext

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// These bounds hold under any parameters, and together stay below the mebibyte
// at which CometBFT panics.
const (
	maxBodyBytes = 256 << 10
	maxAppBytes  = 256 << 10
	maxBytes     = 900 << 10
	maxBodies    = 256
)

// Decode reads an extension and checks all that can be checked without state.
// Late votes skip VerifyVoteExtension, so evidence is decoded again.
func Decode(encoded []byte) (*types.Extension, error) {
	if len(encoded) > maxBytes {
		return nil, fmt.Errorf("the extension has %d bytes, and the limit is %d", len(encoded), maxBytes)
	}
	ext := new(types.Extension)
	if err := ext.Unmarshal(encoded); err != nil {
		return nil, fmt.Errorf("malformed extension: %w", err)
	}
	if ext.Version != types.ExtensionVersion {
		return nil, fmt.Errorf("the extension has version %d, and this release reads %d", ext.Version, types.ExtensionVersion)
	}
	var bodyBytes, shareBytes int
	for _, body := range ext.Bodies {
		bodyBytes += len(body)
	}
	for _, batch := range ext.Shares {
		shareBytes += len(batch.Shares)
	}
	for _, part := range []struct {
		name       string
		got, limit int
	}{
		{"bytes of block hash", len(ext.BlockHash), 32},
		{"bytes of report", len(ext.Report), reportcode.MaxBytes},
		{"bodies", len(ext.Bodies), maxBodies},
		{"bytes of bodies", bodyBytes, maxBodyBytes},
		{"bytes of key message", len(ext.KeyMessage), state.MaxKeyMessageBytes},
		{"batches of shares", len(ext.Shares), state.MaxBatches},
		{"bytes of shares", shareBytes, state.MaxShareBytes},
		{"bytes of the application's", len(ext.App), maxAppBytes},
	} {
		if part.got > part.limit {
			return nil, fmt.Errorf("the extension has %d %s, and the limit is %d", part.got, part.name, part.limit)
		}
	}
	if again, err := ext.Marshal(); err != nil || !bytes.Equal(again, encoded) {
		return nil, errors.New("the extension is padded, or not in its canonical encoding")
	}
	return ext, nil
}

// Encode writes an extension, and fails rather than write one that Decode
// refuses. One that says nothing is empty.
func Encode(ext *types.Extension) ([]byte, error) {
	if len(ext.Report)+len(ext.KeyMessage)+len(ext.Shares)+len(ext.App) == 0 {
		return nil, nil
	}
	encoded, err := ext.Marshal()
	if err == nil {
		_, err = Decode(encoded)
	}
	if err != nil {
		return nil, err
	}
	return encoded, nil
}
