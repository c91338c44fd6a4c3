package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
)

var (
	// exported finds the names that a file must hold for a rule to match in it.
	exported     = regexp.MustCompile(`\.[A-Z]\w+`)
	majorVersion = regexp.MustCompile(`/v\d+$`)
)

// rename applies the line's rules to files, in place.
func (l line) rename(files []string) error {
	goroot, err := command("", "go", "env", "GOROOT")
	if err != nil {
		return err
	}
	before := map[string][]byte{}
	for _, name := range files {
		if before[name], err = os.ReadFile(name); err != nil {
			return err
		}
	}
	for _, rule := range l.rules {
		pattern, _, _ := strings.Cut(rule, "->")
		names := exported.FindAll([]byte(pattern), -1)
		matching := slices.DeleteFunc(slices.Clone(files), func(file string) bool {
			return slices.ContainsFunc(names, func(name []byte) bool { return !bytes.Contains(before[file], name) })
		})
		if len(matching) == 0 {
			continue
		}
		if _, err := command("", filepath.Join(goroot, "bin", "gofmt"), append([]string{"-w", "-r", rule}, matching...)...); err != nil {
			return err
		}
	}
	for _, name := range files {
		after, err := os.ReadFile(name)
		if err == nil {
			after, err = fixImports(name, before[name], after)
		}
		if err == nil {
			err = os.WriteFile(name, after, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fixImports drops the imports that an edit has left unused, and adds the adapter's if it is needed.
func fixImports(name string, before, after []byte) ([]byte, error) {
	if bytes.Equal(before, after) {
		return after, nil
	}
	fset := token.NewFileSet()
	old, err := parser.ParseFile(fset, name, before, 0)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(fset, name, after, parser.ParseComments)
	if err != nil {
		return nil, fmt.Errorf("after it was rewritten: %w", err)
	}
	was, is := qualifiers(old), qualifiers(file)
	for _, spec := range slices.Clone(file.Imports) {
		imported, _ := strconv.Unquote(spec.Path.Value)
		alias, local := "", path.Base(majorVersion.ReplaceAllString(imported, ""))
		if spec.Name != nil {
			alias, local = spec.Name.Name, spec.Name.Name
		}
		if was[local] && !is[local] {
			astutil.DeleteNamedImport(fset, file, alias, imported)
		}
	}
	if is[path.Base(adapter)] {
		astutil.AddImport(fset, file, adapter)
	}
	var out bytes.Buffer
	err = format.Node(&out, fset, file)
	return out.Bytes(), err
}

// qualifiers gives the names before a dot that the file does not declare.
func qualifiers(file *ast.File) map[string]bool {
	names := map[string]bool{}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if ident, ok := selector.X.(*ast.Ident); ok && ident.Obj == nil { //nolint:staticcheck // one file's scopes are enough, and need no build
				names[ident.Name] = true
			}
		}
	}
	return names
}

// command runs a program, and returns what it printed.
func command(dir, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	var complaints bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", filepath.Base(name), args[0], err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
