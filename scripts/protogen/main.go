// Protogen writes the Go code of the files under proto/, and removes generated
// files whose source is gone. With -check it writes nothing, and fails if the
// code is out of date. Run it in scripts/, as "make proto" does.
package main

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/scripts/internal/protos"
)

const root = ".."

func main() {
	check := flag.Bool("check", false, "write nothing, and fail if the generated code is out of date")
	flag.Parse()
	if err := run(*check); err != nil {
		fmt.Fprintln(os.Stderr, "protogen:", err)
		os.Exit(1)
	}
}

func run(check bool) error {
	files, err := protos.Compile(root)
	if err != nil {
		return err
	}
	want, err := generate(files)
	if err != nil {
		return err
	}
	stale, err := outdated(want)
	if err != nil {
		return err
	}
	if check && len(stale) > 0 {
		return fmt.Errorf("out of date: %s; run \"make proto\"", strings.Join(stale, ", "))
	}
	for _, name := range stale {
		if err := update(name, want); err != nil {
			return err
		}
	}
	return nil
}

// outdated names the generated files that are missing, different or left over.
func outdated(want map[string]string) ([]string, error) {
	var stale []string
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if have, err := os.ReadFile(filepath.Join(root, name)); err != nil || string(have) != want[name] {
			stale = append(stale, name)
		}
	}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && name != "." && (entry.Name() == "node_modules" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		_, wanted := want[name]
		if !wanted && (strings.HasSuffix(name, ".pb.go") || strings.HasSuffix(name, ".pb.gw.go")) {
			stale = append(stale, name)
		}
		return nil
	})
	return stale, err
}

func update(name string, want map[string]string) error {
	file := filepath.Join(root, name)
	content, wanted := want[name]
	if !wanted {
		fmt.Println("removed", name)
		return os.Remove(file)
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	fmt.Println("wrote", name)
	return os.WriteFile(file, []byte(content), 0o644)
}
