package txinfo

import (
	"errors"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The cache spares a proposal the decoding that CheckTx has just done. Only
// small results enter it, so its memory is bounded whatever clients send.
const (
	cachedTxs      = 1 << 15
	maxCachedParts = 8
)

// ErrUndecodable is the flaw of bytes that are no transaction. Decoders' own
// messages may differ between builds, so they stay out of events.
var ErrUndecodable = errors.New("it does not decode")

// Reader reads transactions. It is safe for concurrent use.
type Reader struct {
	// These two are the application's, if it has them. Set them before the first read.
	Selector func(sdk.Msg) string
	Signers  mempool.SignerExtractionAdapter

	decoder sdk.TxDecoder
	cache   *lru.Cache[Hash, *Info]
}

// NewReader reads with the application's decoder.
func NewReader(decoder sdk.TxDecoder) *Reader {
	cache, _ := lru.New[Hash, *Info](cachedTxs) // fails only for a size below one
	return &Reader{decoder: decoder, cache: cache}
}

// Read describes a body.
func (r *Reader) Read(body []byte) Tx {
	hash := Sum(body)
	if info, ok := r.cache.Get(hash); ok {
		return Tx{info, body}
	}
	tx, _, _ := r.decode(hash, body)
	return tx
}

// Decode is Read for callers that also need the SDK's form, which a light carrier lacks. The error is the
// flaw, with the decoder's own words added.
func (r *Reader) Decode(body []byte) (Tx, sdk.Tx, error) { return r.decode(Sum(body), body) }

// Seal returns a carrier's ciphertext and the gas that it declares.
func (r *Reader) Seal(carrier Tx) (*types.MsgSeal, error) {
	if carrier.Light != nil {
		light, err := types.DecodeLightCarrier(carrier.Body)
		return &types.MsgSeal{Ciphertext: light.GetCiphertext(), GasLimit: light.GetGasLimit()}, err
	}
	decoded, err := r.decoder(carrier.Body)
	if err != nil {
		return nil, err
	}
	for _, msg := range decoded.GetMsgs() {
		if seal, ok := msg.(*types.MsgSeal); ok {
			return seal, nil
		}
	}
	return nil, errors.New("not a carrier")
}

func (r *Reader) decode(hash Hash, body []byte) (tx Tx, decoded sdk.Tx, err error) {
	undecodable := func(cause any) (Tx, sdk.Tx, error) {
		return Undecodable(hash, body), nil, fmt.Errorf("%w: %v", ErrUndecodable, cause)
	}
	// The SDK's accessors panic on some shapes that its decoder lets through.
	defer func() {
		if cause := recover(); cause != nil {
			tx, decoded, err = undecodable(cause)
		}
	}()
	if light, err := types.DecodeLightCarrier(body); err == nil {
		info := describeLight(hash, light)
		r.cache.Add(hash, info)
		return Tx{info, body}, nil, nil
	} else if !errors.Is(err, types.ErrNotLightCarrier) {
		return undecodable(err)
	}
	if decoded, err = r.decoder(body); err != nil {
		return undecodable(err)
	}
	if err := CheckShape(decoded); err != nil {
		return Tx{&Info{Hash: hash, Flaw: err}, body}, decoded, err
	}
	info, err := r.describe(decoded)
	if err != nil {
		return undecodable(err)
	}
	info.Hash, info.Kinds = hash, r.kinds(decoded)
	if max(len(info.Slots), len(info.Kinds)) <= maxCachedParts {
		r.cache.Add(hash, info)
	}
	return Tx{info, body}, decoded, nil
}

func (r *Reader) describe(tx sdk.Tx) (*Info, error) {
	info := new(Info)
	if t, ok := tx.(sdk.GasTx); ok {
		info.Gas = t.GetGas()
	}
	if t, ok := tx.(sdk.TxWithTimeoutHeight); ok {
		info.TimeoutHeight = t.GetTimeoutHeight()
	}
	if t, ok := tx.(sdk.TxWithTimeoutTimeStamp); ok && t.GetTimeoutTimeStamp().Unix() != 0 {
		info.TimeoutTime = t.GetTimeoutTimeStamp()
	}
	var err error
	if info.Slots, err = r.Slots(tx); err != nil {
		return nil, err
	}
	info.Unordered = info.Slots[0].Unordered
	_, info.Carrier = tx.GetMsgs()[0].(*types.MsgSeal)
	return info, nil
}
