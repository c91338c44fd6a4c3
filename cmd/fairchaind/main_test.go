package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/internal/server"
	"github.com/fairorder/fairchain/internal/testrig/clitest"
)

// stockd stands for the release that a chain ran before it had the module.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fairchaind": main, "fairchaind-v2.1": main, "stockd": func() {
		root := &cobra.Command{Use: "stockd"}
		create := server.SDKCreator(func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
			config := app.ConfigFrom(opts)
			private.Of(&config).WithoutModule = true
			return app.New(logger, db, config)
		})
		enc := app.NewEncoding()
		encoding := client.Context{}.WithCodec(enc.Codec).WithInterfaceRegistry(enc.Registry).WithTxConfig(enc.TxConfig)
		root.AddCommand(server.WithHome(sdkserver.StartCmd(create, server.DefaultHome()), encoding))
		if root.Execute() != nil {
			os.Exit(1)
		}
	}})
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
	served := namesIn(t, "../../internal/node/metrics/*.go", `(?:gauges?\(|counters\(|Name: )"(\w+)"`)
	require.Equal(t, served, namesIn(t, "../../docs/operate.md", `fairorder_(\w+)`))
	require.Subset(t, served, namesIn(t, "../../monitoring/alerts.yml", `fairorder_(\w+)`))
}

func namesIn(t *testing.T, glob, pattern string) map[string]bool {
	t.Helper()
	files, err := filepath.Glob(glob)
	require.NoError(t, err)
	names := map[string]bool{}
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1) {
			names[match[1]] = true
		}
	}
	require.NotEmpty(t, names, glob)
	return names
}
