package home

import (
	"cmp"
	"fmt"
	"math"
	"os"

	cmtcfg "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/store"

	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/internal/server"
)

// followNodes brings the manifest up to date with what the stopped nodes hold.
//
// The upgrade's height is fixed once, before any node runs, and is above every
// stored block. So each node reaches it under the old rules, however far it lags
// and whenever it is killed.
func (h *Home) followNodes() error {
	var top int64
	for i, n := range h.Nodes {
		height, err := h.storedHeight(i)
		if err != nil {
			return fmt.Errorf("cannot read %s's blocks: %w", n.Name, err)
		}
		top = max(top, height)
	}
	switch {
	case top == 0:
		// The nodes never ran, or were reset to start from an export. Either way
		// the chain begins now, under the present rules.
		h.Version, h.Upgrade = version, 0
		return h.adoptChainID()
	case h.Version < version:
		h.Version, h.Upgrade = version, top+1
	}
	return nil
}

// UpgradeHeight is the block that takes the chain off version 1 of the rules, or
// 0 if it never ran them.
func (h *Home) UpgradeHeight() int64 {
	if h.Version < version {
		return math.MaxInt64 // release 1's supervisor has started this binary
	}
	return h.Upgrade
}

func (h *Home) comet(i int) (*cmtcfg.Config, error) {
	comet := server.CometConfig()
	if err := h.readTOML(i, "config", comet); err != nil {
		return nil, fmt.Errorf("%s: %w", h.tomlFile(i, "config"), err)
	}
	return comet.SetRoot(h.NodeDir(i)), nil
}

func (h *Home) storedHeight(i int) (int64, error) {
	comet, err := h.comet(i)
	if err != nil {
		return 0, err
	}
	db, err := cmtcfg.DefaultDBProvider(&cmtcfg.DBContext{ID: "blockstore", Config: comet})
	if err != nil {
		return 0, err
	}
	height := store.LoadBlockStoreState(db).Height
	return height, db.Close()
}

// adoptChainID takes the id of the nodes' genesis, and gives it to their clients.
func (h *Home) adoptChainID() error {
	var first string
	for i, n := range h.Nodes {
		id, err := h.genesisChainID(i)
		if err != nil {
			return err
		}
		if first = cmp.Or(first, id); id != first {
			return fmt.Errorf("node0's genesis is for the chain %q and %s's for %q: give every node the same config/genesis.json", first, n.Name, id)
		}
	}
	if first == h.ChainID {
		return nil
	}
	return h.setChainID(first)
}

func (h *Home) setChainID(id string) error {
	h.ChainID = id
	for i := range h.Nodes {
		if err := h.setTOML(i, "client", map[string]any{"chain-id": id}); err != nil {
			return err
		}
	}
	return nil
}

func (h *Home) genesisChainID(i int) (string, error) {
	comet, err := h.comet(i)
	if err != nil {
		return "", err
	}
	file, err := os.Open(comet.GenesisFile())
	if err != nil {
		return "", err
	}
	defer file.Close()
	id, err := genutiltypes.ParseChainIDFromGenesis(file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file.Name(), err)
	}
	return id, nil
}
