package keys

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/rounding"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// ExportGenesis returns the keys, without any attempt that is under way.
func (s *Store) ExportGenesis(ctx sdk.Context) (types.KeysGenesis, error) {
	index, err := s.Index(ctx)
	if err != nil || index.LastId == 0 {
		return types.KeysGenesis{}, err
	}
	genesis := types.KeysGenesis{LastId: index.LastId, Height: ctx.BlockHeight()}
	err = errors.Join(
		s.keys.Walk(ctx, nil, func(_ uint64, key types.Key) (bool, error) {
			// An export for height zero has no height, and must still count as going back.
			genesis.Keys, genesis.Height = append(genesis.Keys, key), max(genesis.Height, key.SinceHeight)
			return false, nil
		}),
		s.committees.Walk(ctx, nil, func(_ uint64, committee types.KeyCommittee) (bool, error) {
			genesis.Committees = append(genesis.Committees, committee)
			return false, nil
		}),
	)
	return genesis, err
}

// InitGenesis restores exported keys. If the chain goes back to heights that
// they have signed, they only open what is already queued.
func (s *Store) InitGenesis(ctx sdk.Context, genesis types.KeysGenesis) error {
	if err := ValidateGenesis(genesis); err != nil || genesis.LastId == 0 {
		return err
	}
	if err := s.index.Set(ctx, types.KeyIndex{LastId: genesis.LastId}); err != nil {
		return err
	}
	for _, committee := range genesis.Committees {
		if err := s.committees.Set(ctx, committee.KeyId, committee); err != nil {
			return err
		}
	}
	// InitChain gives the height 0 for a chain that starts at 1.
	rewound := max(ctx.BlockHeight(), 1) <= genesis.Height
	for _, key := range genesis.Keys {
		if rewound && Held(key) {
			key.Status, key.SinceHeight = types.KeyStatus_KEY_STATUS_DRAINING, ctx.BlockHeight()
		}
		if err := s.putKey(ctx, key); err != nil {
			return err
		}
	}
	return nil
}

// ValidateGenesis checks that the keys are ones that a chain could have made.
func ValidateGenesis(genesis types.KeysGenesis) error {
	committees := map[uint64]types.KeyCommittee{}
	for _, committee := range genesis.Committees {
		committees[committee.KeyId] = committee
	}
	var previous uint64
	var live, kept int
	for _, key := range genesis.Keys {
		if key.Id <= previous || key.Id > genesis.LastId {
			return fmt.Errorf("key %d is out of place: ids must rise from 1 to at most last_id, which is %d", key.Id, genesis.LastId)
		}
		previous = key.Id
		if err := validateKey(key, committees[key.Id]); err != nil {
			return fmt.Errorf("key %d: %w", key.Id, err)
		}
		if Held(key) {
			kept++
		}
		if key.Status == types.KeyStatus_KEY_STATUS_LIVE {
			live++
		}
	}
	switch {
	case genesis.LastId >= 1<<63:
		return fmt.Errorf("last_id %d leaves no room for new keys", genesis.LastId)
	case live > 1:
		return fmt.Errorf("%d keys are live, and at most one may be", live)
	case kept != len(genesis.Committees):
		return fmt.Errorf("there are %d committees for %d keys that are still held", len(genesis.Committees), kept)
	}
	return nil
}

func validateKey(key types.Key, committee types.KeyCommittee) error {
	public, err := DecodeKey(key)
	switch {
	case err != nil:
		return err
	case key.Status == types.KeyStatus_KEY_STATUS_ERASED || key.Status == types.KeyStatus_KEY_STATUS_LOST:
		return nil
	case !Held(key):
		return fmt.Errorf("its status %s is not that of a key", key.Status)
	case committee.KeyId != key.Id:
		return errors.New("it has no committee")
	}
	if err := validateMembers(key, committee.Members); err != nil {
		return err
	}
	commitments, err := dkg.DecodeCommitments(committee.Commitments, int(key.Threshold))
	if err != nil {
		return err
	}
	if commitments.Sealing[0] != public.Sealing || commitments.Beacon[0] != public.Beacon {
		return errors.New("its committee's commitments are another key's")
	}
	return nil
}

func validateMembers(key types.Key, holders Members) error {
	var total uint64
	var heaviest uint32
	seen := map[string]bool{}
	for _, m := range holders {
		if m.Validator == "" || seen[m.Validator] {
			return fmt.Errorf("its member %q is unnamed or repeated", m.Validator)
		}
		seen[m.Validator], total, heaviest = true, total+uint64(m.Shares), max(heaviest, m.Shares)
	}
	if total != uint64(key.TotalShares) || total > rounding.MaxShares || heaviest != key.MaxShares || key.Threshold > key.TotalShares {
		return errors.New("its threshold and counts of shares do not match its members")
	}
	return nil
}
