package main

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/clitest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fairchaind": main})
}

func TestScripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(files) == 0 {
		t.Fatal("found no scripts:", err)
	}
	testscript.Run(t, clitest.Params(files...))
}

// Two flags with one name or letter make cobra panic, but only once that
// command is used.
func TestEveryCommandHasHelp(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		var help bytes.Buffer
		cmd.SetOut(&help)
		cmd.InitDefaultHelpFlag()
		if err := cmd.Help(); err != nil || cmd.Short == "" && !cmd.Hidden || !strings.Contains(help.String(), cmd.CommandPath()) {
			t.Errorf("%s: summary %q, error %v, help %q", cmd.CommandPath(), cmd.Short, err, &help)
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(rootCommand())
}
