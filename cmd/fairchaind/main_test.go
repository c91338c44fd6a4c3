package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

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

func TestTheManualNamesEachMetric(t *testing.T) {
	require.Equal(t,
		namesIn(t, "../../abci/metrics.go", `(?:gauge|counters)\("(\w+)"`),
		namesIn(t, "../../docs/operate.md", `fairorder_(\w+)`))
}

func namesIn(t *testing.T, file, pattern string) map[string]bool {
	t.Helper()
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	names := map[string]bool{}
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1) {
		names[match[1]] = true
	}
	require.NotEmpty(t, names, file)
	return names
}
