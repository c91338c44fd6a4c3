package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// ofCosmos matches the requirements whose versions are the SDK's to choose. A
// later one could change how a chain runs its blocks.
var ofCosmos = regexp.MustCompile(`(?m)^\t(cosmossdk\.io|github\.com/cosmos|github\.com/cometbft)/.*\n`)

// writeModule turns our go.mod, in dir, into the line's.
func (l line) writeModule(dir string) error {
	file := filepath.Join(dir, "go.mod")
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	text = fmt.Appendf(ofCosmos.ReplaceAll(text, nil), "\nrequire %s %s\n", sdkModule, l.sdk)
	if err := os.WriteFile(file, text, 0o644); err != nil {
		return err
	}
	for _, module := range l.requires {
		if _, err := command(dir, "go", "mod", "edit", "-require", module); err != nil {
			return err
		}
	}
	if _, err := command(dir, "go", "mod", "tidy"); err != nil {
		return fmt.Errorf("%w\nIf SDK 0.%d lacks a package, mark its uses or add it to scripts/backport/lines.go", err, l.minor)
	}
	for module, want := range map[string]string{sdkModule: l.sdk, cometModule: l.comet} {
		got, err := command(dir, "go", "list", "-m", "-f", "{{.Version}}", module)
		if err != nil {
			return err
		}
		if got != want {
			return fmt.Errorf("an import raises %s from %s to %s: mark its uses, or add it to scripts/backport/lines.go", module, want, got)
		}
	}
	return nil
}
