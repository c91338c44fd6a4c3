package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cosmos/cosmos-sdk/client"
)

// maxTxFileBytes is far above any transaction that a block could hold.
const maxTxFileBytes = 64 << 20

// readSignedTx returns the bytes of the transaction that `tx sign` wrote to a
// file, or to standard input for "-".
func readSignedTx(ctx client.Context, in io.Reader, name string) ([]byte, error) {
	if name == "-" {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		in = file
	}
	// PowerShell redirects in UTF-16. Nothing else about the text may change, or
	// the signature would no longer cover it.
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(in, maxTxFileBytes), unicode.BOMOverride(transform.Nop)))
	switch text = bytes.TrimSpace(text); {
	case err != nil:
		return nil, err
	case len(text) == 0:
		return nil, fmt.Errorf("%s is empty: give it what `tx sign` writes", name)
	case !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0:
		return nil, fmt.Errorf("%s is not UTF-8 text: write it with `tx sign --output-document`", name)
	}
	// The SDK's decoder would read the first of several transactions and say nothing.
	if err := json.Unmarshal(text, new(json.RawMessage)); err != nil {
		return nil, fmt.Errorf("%s is not the JSON of one transaction, as `tx sign` writes it: %w", name, err)
	}
	decoded, err := ctx.TxConfig.TxJSONDecoder()(text)
	if err != nil {
		return nil, fmt.Errorf("%s is not a transaction as `tx sign` writes it: %w", name, err)
	}
	return ctx.TxConfig.TxEncoder()(decoded)
}
