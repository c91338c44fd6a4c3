package home

// retiredKeys are in a genesis, where no module reads them. Each has its
// successor, or nothing.
var retiredKeys = map[string]string{
	"app_state.gov.deposit_params": "app_state.gov.params",
	"app_state.gov.voting_params":  "app_state.gov.params",
	"app_state.gov.tally_params":   "app_state.gov.params",

	"app_state.distribution.params.base_proposer_reward":  "",
	"app_state.distribution.params.bonus_proposer_reward": "",

	"app_state.consensus": "consensus",
	"app_state.params":    "",
	"app_state.upgrade":   "",
	"app_state.vesting":   "",
}
