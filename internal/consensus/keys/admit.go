package keys

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// Admitted describes a ciphertext that may join the queue.
type Admitted struct {
	KeyID             uint64
	MaxPlaintextBytes int
}

// Admit checks that a ciphertext was sealed for this chain, for a key that
// accepts ciphertexts, and for this carrier's signer. It writes nothing, is safe
// for concurrent use, and checks the same proof only once.
func (s *Store) Admit(ctx sdk.Context, carrierSigner sdk.AccAddress, ciphertext []byte) (Admitted, error) {
	c, err := sealing.Parse(ciphertext)
	if err != nil {
		return Admitted{}, err
	}
	key, err := s.Key(ctx, c.KeyID)
	if err != nil {
		return Admitted{}, err
	}
	if !accepts(key) {
		return Admitted{}, s.refuseKey(ctx, c.KeyID)
	}
	public, err := s.cache.key(key)
	if err != nil {
		return Admitted{}, err
	}
	to := sealing.Target{ChainID: ctx.ChainID(), KeyID: key.Id, Key: public.Sealing, Signer: carrierSigner}
	if err := s.cache.ciphertexts.Admit(to, c); err != nil {
		return Admitted{}, err
	}
	return Admitted{KeyID: key.Id, MaxPlaintextBytes: c.MaxPlaintextBytes()}, nil
}

func (s *Store) refuseKey(ctx sdk.Context, id uint64) error {
	live, ok, err := s.Live(ctx)
	switch {
	case err != nil:
		return err
	case !ok:
		return errors.New("the validators have no threshold key yet: seal again once `query fairorder key` shows one")
	}
	return fmt.Errorf("key %d accepts no ciphertexts: seal again to key %d", id, live)
}
