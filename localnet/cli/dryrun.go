package cli

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"slices"

	"github.com/fairorder/fairchain/localnet/internal/config"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

// preview is what a new network would be. It leaves out the keys, which differ
// in every run.
type preview struct {
	ChainID  string           `json:"chain_id"`
	Rule     string           `json:"rule"`
	Shuffle  bool             `json:"shuffle"`
	Blind    bool             `json:"blind"`
	Nodes    []previewNode    `json:"nodes"`
	Accounts []previewAccount `json:"accounts"`
	Faucet   *config.Faucet   `json:"faucet,omitempty"`
	Settings map[string]any   `json:"settings"`
}

type previewNode struct {
	Name      string     `json:"name"`
	Account   string     `json:"account"`
	Bonded    string     `json:"bonded"`
	Ports     home.Ports `json:"ports"`
	Byzantine string     `json:"byzantine,omitempty"`
	Region    string     `json:"region,omitempty"`
	DelaysMs  []float64  `json:"delays_ms,omitempty"`
}

type previewAccount struct {
	Name    string `json:"name"`
	Coins   string `json:"coins"`
	Address string `json:"address,omitempty"`
}

// rehearse builds the network in a scratch folder, which makes every check.
func rehearse(p plan) (*home.Home, home.Summary, error) {
	scratch, err := os.MkdirTemp("", "fairchain-dry-run-")
	if err != nil {
		return nil, home.Summary{}, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	return home.Build(scratch, p.config, p.options)
}

func (s *session) dryRun(p plan) error {
	h, summary, err := rehearse(p)
	if err != nil {
		return err
	}
	s.notify(append(p.notices, summary.Notices...))

	v := preview{ChainID: h.ChainID, Rule: h.Origin.Rule, Shuffle: h.Origin.Shuffle, Blind: h.Origin.Blind, Faucet: h.Faucet, Settings: summary.Settings}
	cfg := p.config.WithValidators(len(h.Nodes))
	for i, n := range h.Nodes {
		node := previewNode{n.Name, n.Account, cfg.Validators[i].Bonded.String(), n.Ports, n.Byzantine, n.Region, nil}
		for _, delay := range n.Delays {
			node.DelaysMs = append(node.DelaysMs, float64(delay.Microseconds())/1000)
		}
		v.Nodes = append(v.Nodes, node)
	}
	for i, a := range cfg.Accounts {
		if a.Mnemonic != "" {
			a.Address = h.Accounts[i].Address
		}
		v.Accounts = append(v.Accounts, previewAccount{a.Name, a.Coins.String(), a.Address})
	}
	return s.print(v, v.table)
}

func (v preview) table(row rowFunc) {
	row("Chain %s: rule %s, shuffle %t, blind %t\n", v.ChainID, v.Rule, v.Shuffle, v.Blind)
	row("NODE\tACCOUNT\tBONDED\tP2P\tRPC\tREST\tGRPC\tNOTES")
	for _, n := range v.Nodes {
		row("%s\t%s\t%s\t%d\t%d\t%d\t%d\t%s", n.Name, n.Account, n.Bonded, n.Ports.P2P, n.Ports.RPC, n.Ports.API, n.Ports.GRPC, notes(n.Byzantine, n.Region))
	}
	row("\nACCOUNT\tCOINS\tADDRESS")
	for _, a := range v.Accounts {
		row("%s\t%s\t%s", a.Name, a.Coins, cmp.Or(a.Address, "(new)"))
	}
	if f := v.Faucet; f != nil {
		row("\nFaucet on port %d: %s from %s", f.Port, f.Coins, f.Name)
	}
	if len(v.Settings) > 0 {
		row("\nSETTING\tVALUE")
	}
	for _, path := range slices.Sorted(maps.Keys(v.Settings)) {
		row("%s\t%s", path, settingText(v.Settings[path]))
	}
}

// settingText gives a list or a section as JSON, which a config.yml also takes.
func settingText(value any) string {
	if text, ok := value.(string); ok {
		return text
	}
	data, _ := json.Marshal(value) // a merge writes nothing that JSON cannot hold
	return string(data)
}
