// Package protos compiles the project's protobuf files.
//
// Imports are read from the Go module cache, at the versions that the
// project's go.mod names, so no protobuf registry and no protoc is needed.
// It uses buf's compiler without the buf command, which takes minutes to build.
package protos

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/bufbuild/protocompile"
	"github.com/bufbuild/protocompile/linker"
)

// imports says which folder of which Go module holds importable files.
var imports = []struct{ module, dir string }{
	{"github.com/cosmos/cosmos-sdk", "proto"},
	{"github.com/cosmos/cosmos-proto", "proto"},
	{"github.com/cosmos/gogoproto", "."},
	{"github.com/grpc-ecosystem/grpc-gateway", "third_party/googleapis"},
}

// Compile compiles every file under root/proto, in the order of their names.
func Compile(root string) (linker.Files, error) {
	own := filepath.Join(root, "proto")
	names, err := sources(own)
	if err != nil {
		return nil, err
	}
	paths := []string{own}
	for _, imp := range imports {
		dir, err := moduleDir(root, imp.module)
		if err != nil {
			return nil, err
		}
		paths = append(paths, filepath.Join(dir, imp.dir))
	}
	compiler := protocompile.Compiler{
		Resolver:       protocompile.WithStandardImports(&protocompile.SourceResolver{ImportPaths: paths}),
		SourceInfoMode: protocompile.SourceInfoStandard, // keeps comments for the generated code
	}
	return compiler.Compile(context.Background(), names...)
}

func sources(dir string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".proto" {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("list %s: %w", dir, err)
	}
	return names, nil
}

// moduleDir finds a module in the cache, and downloads it first if need be.
func moduleDir(root, module string) (string, error) {
	cmd := exec.Command("go", "mod", "download", "-json", module)
	cmd.Dir, cmd.Stderr = root, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("download %s: %w %s", module, err, out)
	}
	var info struct{ Dir string }
	if err := json.Unmarshal(out, &info); err != nil {
		return "", fmt.Errorf("locate %s: %w", module, err)
	}
	return info.Dir, nil
}
