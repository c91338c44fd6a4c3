// Apicheck fails if a change breaks the exported Go API or the protobuf files.
//
// It states each API as lines, one promise a line, and wants every line that is
// recorded under api/ to hold still. Additions pass. With -write it records the
// present API. A record is used, not the last tag, so that the check works in
// any clone and a deliberate break shows in review. Run it in scripts/.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	write := flag.Bool("write", false, "record the present API instead of checking it")
	flag.Parse()
	err := errors.Join(run("..", "proto.txt", protoAPI, *write), run("..", "go.txt", goAPI, *write))
	if err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func run(root, name string, describe func(root string) ([]string, error), write bool) error {
	present, err := describe(root)
	if err != nil {
		return err
	}
	slices.Sort(present)
	file := filepath.Join(root, "api", name)
	if write {
		return os.WriteFile(file, []byte(strings.Join(present, "\n")+"\n"), 0o644)
	}
	recorded, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if lost := broken(string(recorded), present); len(lost) > 0 {
		return fmt.Errorf("these promises of api/%s no longer hold; restore them, or run \"make api\" if the break is meant:\n  %s",
			name, strings.Join(lost, "\n  "))
	}
	return nil
}

func broken(recorded string, present []string) (lost []string) {
	for line := range strings.Lines(recorded) {
		if line = strings.TrimSpace(line); line != "" && !slices.Contains(present, line) {
			lost = append(lost, line)
		}
	}
	return lost
}
