package home

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

// Create makes a new localnet in dir, in place of any that is there. The caller
// holds the directory's lock.
func Create(dir string, cfg *config.Config, options Options) (*Home, Summary, error) {
	aside, err := os.MkdirTemp(dir, ".new-")
	if err != nil {
		return nil, Summary{}, err
	}
	defer func() { _ = os.RemoveAll(aside) }()

	h, summary, err := Build(aside, cfg, options)
	if err == nil {
		err = h.CheckPorts()
	}
	if err == nil {
		err = h.moveTo(dir)
	}
	return h, summary, err
}

// moveTo puts the manifest in before the nodes, so that whatever a crash leaves
// is still known as ours and --reset can clear it.
func (h *Home) moveTo(dir string) error {
	old, names := h.oldNodes(dir), []string{manifestFile}
	for _, n := range h.Nodes {
		path := filepath.Join(dir, n.Name)
		if _, err := os.Lstat(path); err == nil && !slices.Contains(old, n.Name) {
			return fmt.Errorf("%s was not made by the localnet: move it, or choose another --home", path)
		}
		names = append(names, n.Name)
	}
	for _, name := range old {
		if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(h.Dir, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	h.Dir = dir
	return nil
}

// oldNodes names the nodes of the localnet in dir. If its manifest is damaged,
// they are taken to be those that h will replace.
func (h *Home) oldNodes(dir string) (names []string) {
	old, err := Open(dir)
	if errors.Is(err, ErrNone) {
		return nil
	} else if err != nil {
		old = h
	}
	for i := range old.Nodes {
		names = append(names, nodeName(i))
	}
	return names
}

func nodeName(i int) string { return fmt.Sprintf("node%d", i) }
