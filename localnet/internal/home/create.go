package home

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

var nodeName = regexp.MustCompile(`^node\d+$`)

// Create makes a new localnet in dir, in place of any that is there. The caller
// holds the directory's lock.
func Create(dir string, cfg *config.Config, options Options) (*Home, Summary, error) {
	old, err := nodeDirs(dir)
	if err != nil {
		return nil, Summary{}, err
	}
	if _, err := os.Stat(filepath.Join(dir, manifestFile)); err != nil && len(old) > 0 {
		return nil, Summary{}, fmt.Errorf("%s was not made by the localnet: move it, or choose another --home", old[0])
	}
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
		err = h.moveTo(dir, old)
	}
	return h, summary, err
}

// moveTo puts the manifest in before the nodes, so that whatever a crash leaves
// is still known as ours and --reset can clear it.
func (h *Home) moveTo(dir string, old []string) error {
	for _, path := range old {
		if err := os.RemoveAll(path); err != nil {
			return err
		}
	}
	names := []string{manifestFile}
	for _, n := range h.Nodes {
		names = append(names, n.Name)
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(h.Dir, name), filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	h.Dir = dir
	return nil
}

func nodeDirs(dir string) (paths []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if nodeName.MatchString(e.Name()) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, err
}
