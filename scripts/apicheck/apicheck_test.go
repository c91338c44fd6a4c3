package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const goSource = `package p

type Config struct{ Size int }
type Clock interface{ Now() int64 }

func New(size int) *Config { return nil }
func (Config) Check() error { return nil }
func helper() {}
`

const protoSource = `syntax = "proto3";
package p;
import "google/api/annotations.proto";
message A { uint32 size = 1; }
service Query { rpc Get(A) returns (A) { option (google.api.http).get = "/a"; } }
`

type edit struct {
	from, to string
	breaks   bool
}

func TestGoChanges(t *testing.T) {
	root := t.TempDir()
	put(t, root, "go.mod", "module example.com/m\ngo 1.26\n")
	checkEdits(t, root, "p/p.go", goSource, goAPI, []edit{
		{"Size int", "Size int; Extra bool", false},
		{"size int", "n int", false},
		{"helper", "other", false},
		{"Size int", "Size uint", true},
		{"size int", "size int, more bool", true},
		{"func New", "func Make", true},
		{"(Config) Check", "(*Config) Check", true},
		{"Now() int64", "Now() int64; Sleep()", true},
	})
}

func TestProtoChanges(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum"} { // they locate the imports
		content, err := os.ReadFile(filepath.Join("../..", name))
		if err != nil {
			t.Fatal(err)
		}
		put(t, root, name, string(content))
	}
	checkEdits(t, root, "proto/p/p.proto", protoSource, protoAPI, []edit{
		{"= 1;", "= 1; bool extra = 2;", false},
		{"= 1;", "= 1 [deprecated = true];", false},
		{"= 1;", "= 2;", true},
		{"uint32", "sint32", true},
		{"uint32", "repeated uint32", true},
		{"size", "length", true},
		{`"/a"`, `"/b"`, true},
	})
}

func checkEdits(t *testing.T, root, file, source string, describe func(string) ([]string, error), edits []edit) {
	put(t, root, "api/record", "")
	put(t, root, file, source)
	if err := run(root, "record", describe, true); err != nil {
		t.Fatal(err)
	}
	for _, e := range edits {
		put(t, root, file, strings.Replace(source, e.from, e.to, 1))
		err := run(root, "record", describe, false)
		if e.breaks != (err != nil) || e.breaks && !strings.Contains(err.Error(), "no longer hold") {
			t.Errorf("%q to %q: want a break: %t, got %v", e.from, e.to, e.breaks, err)
		}
	}
}

func put(t *testing.T, root, name, content string) {
	t.Helper()
	file := filepath.Join(root, name)
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}
