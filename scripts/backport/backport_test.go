package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const ours = `package p

import (
	"os"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/ibc-go/v11/modules/apps/transfer"
)

var kept = []any{
	log.New,
	types.New,
	transfer.New, // SDK 0.55+
}

// Scope is described here.
func Scope() { // SDK 0.54+
	os.Exit(0)
}

var gas sdk.GasTx
`

func ported(t *testing.T, minor int, files map[string]string) (fs.FS, error) {
	t.Helper()
	tree, out := fstest.MapFS{}, t.TempDir()
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return os.DirFS(out), lines[slices.IndexFunc(lines, func(l line) bool { return l.minor == minor })].write(tree, out)
}

func TestEachLineGetsItsOwnSource(t *testing.T) {
	for minor, want := range map[int]struct{ has, lacks []string }{
		53: {[]string{`"cosmossdk.io/log"`, `"cosmossdk.io/store/types"`, "sdkline.GasTx", adapter}, []string{"Scope", `"os"`, "transfer", "sdk "}},
		54: {[]string{`"cosmossdk.io/log/v2"`, "store/v2/types", "func Scope", `"os"`, "sdkline.GasTx"}, []string{"transfer"}},
	} {
		out, err := ported(t, minor, map[string]string{"p/p.go": ours})
		if err != nil {
			t.Fatal(err)
		}
		text, _ := fs.ReadFile(out, "p/p.go")
		for _, part := range slices.Concat(want.has, want.lacks) {
			if wanted := slices.Contains(want.has, part); strings.Contains(string(text), part) != wanted {
				t.Errorf("0.%d should hold %s: %t, but is\n%s", minor, part, wanted, text)
			}
		}
	}
}

func TestFilesAreLeftOut(t *testing.T) {
	out, err := ported(t, 53, map[string]string{
		"p/own.go": "//go:build sdk53\n\npackage p\n", "p/others.go": "//go:build !sdk53\n\npackage p\n",
		"p/later.go": "package p // SDK 0.54+\n", "p/data.txt": "", "LICENSE": "", "stray.txt": "", "dist/old": "", ".git/config": "",
	})
	if err != nil {
		t.Fatal(err)
	}
	top, _ := fs.Glob(out, "*")
	below, _ := fs.Glob(out, "*/*")
	if got := strings.Join(append(top, below...), " "); got != "LICENSE p p/data.txt p/own.go" {
		t.Errorf("it holds %s", got)
	}
	if text, _ := fs.ReadFile(out, "p/own.go"); string(text) != "package p\n" {
		t.Errorf("the line's own file still needs a tag:\n%s", text)
	}
}

func TestMistakesNameTheFix(t *testing.T) {
	for fix, text := range map[string]string{
		"p/p.go needs ibc-go":         strings.Replace(ours, " // SDK 0.55+", "", 1),
		"p/p.go:4: nothing begins on": "package p\n\nfunc f() {\n} // SDK 0.55+\n",
	} {
		if _, err := ported(t, 54, map[string]string{"p/p.go": text}); err == nil || !strings.Contains(err.Error(), fix) {
			t.Errorf("got %v, and want %q", err, fix)
		}
	}
	exists := t.TempDir()
	for _, args := range [][]string{nil, {"sdk50", filepath.Join(exists, "new")}, {"sdk53", exists}} {
		if err := run(args); err == nil {
			t.Errorf("%q is accepted", args)
		}
	}
	if _, err := os.Stat(exists); err != nil {
		t.Errorf("a folder that was there is gone: %v", err)
	}
}
