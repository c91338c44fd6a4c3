package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Query returns the live key and the state of the next one's making.
func (s *Store) Query(ctx sdk.Context) (*types.QueryKeyResponse, error) {
	keys, err := s.heldKeys(ctx)
	if err != nil {
		return nil, err
	}
	var response types.QueryKeyResponse
	for _, key := range keys {
		if key.Status != types.KeyStatus_KEY_STATUS_LIVE {
			response.OldKeys = append(response.OldKeys, key)
			continue
		}
		committee, err := s.committees.Get(ctx, key.Id)
		if err != nil {
			return nil, err
		}
		response.Key, response.Members = &key, committee.Members
	}
	for _, m := range response.Members {
		if m.Shares > 0 && !m.Confirmed {
			response.Missing = append(response.Missing, m.Validator)
		}
	}
	state, err := s.getAttempt(ctx)
	if err != nil {
		return nil, err
	}
	if state.Id != 0 {
		response.Attempt, response.Missing = &state, s.newAttempt(state).missing()
	}
	return &response, nil
}
