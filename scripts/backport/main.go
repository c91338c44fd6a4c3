// Backport writes the module's source for an older line of the Cosmos SDK. Run it
// in scripts/, as "make dist" and "make compat" do:
//
//	go run ./backport sdk53 FOLDER
//
// The result is this tree after three mechanical steps, and a go.mod to match:
//
//   - What begins on a line that ends in a comment such as "// SDK 0.54+" is left
//     out of the lines before that one: a statement, a declaration, a field, an
//     element or, on the package clause, the file.
//   - A file whose build constraint names a line is kept only where that holds.
//     Package internal/sdkline has such files, for what a line lacks.
//   - Import paths and names are rewritten by the tables in lines.go.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const root = ".."

var (
	// leftOut are the folders that serve only this checkout.
	leftOut = []string{"api", "build", "dist", "examples/upstream", "scripts", "internal/crypto/drandcheck"}
	// topFiles are the only files taken from the top folder.
	topFiles = []string{"LICENSE", "README.md", "go.mod", "go.sum"}
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "backport:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	at := slices.IndexFunc(lines, func(l line) bool { return len(args) == 2 && l.tag() == args[0] })
	if at < 0 {
		return errors.New("give a line, sdk53 or sdk54, and a folder to make")
	}
	l, out := lines[at], args[1]
	if err := os.Mkdir(out, 0o755); err != nil {
		return fmt.Errorf("%w: name a new folder in one that exists", err)
	}
	err := l.write(os.DirFS(root), out)
	if err == nil {
		err = l.writeModule(out)
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(out))
	}
	return nil
}

// write copies a tree to out, with its Go files as the line needs them.
func (l line) write(tree fs.FS, out string) error {
	var goFiles []string
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (slices.Contains(leftOut, name) || entry.Name() == "node_modules" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !entry.Type().IsRegular() || name == entry.Name() && !slices.Contains(topFiles, name):
			return nil
		}
		content, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		target := filepath.Join(out, name)
		if strings.HasSuffix(name, ".go") {
			if content, err = l.port(name, content); content == nil {
				return err
			}
			goFiles = append(goFiles, target)
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return err
		}
		return os.WriteFile(target, content, 0o644)
	})
	if err != nil {
		return err
	}
	return l.rename(goFiles)
}
