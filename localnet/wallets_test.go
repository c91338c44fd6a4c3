package localnet_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	exampleBlock = regexp.MustCompile("(?s)<!-- run -->\n```sh\n(.*?)```")
	// A comment after a command, outside any function, is how its output begins.
	exampleOutput = regexp.MustCompile(`(?m)^\S.*[^{ ] +# (.*)$`)
)

func TestTheExamplesForWalletsRun(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("the examples need %s", tool)
		}
	}
	page, err := os.ReadFile("../docs/wallets.md")
	require.NoError(t, err)
	var script, want string
	for _, block := range exampleBlock.FindAllStringSubmatch(string(page), -1) {
		script += block[1]
	}
	for _, line := range exampleOutput.FindAllStringSubmatch(script, -1) {
		want += regexp.QuoteMeta(line[1]) + ".*\n"
	}
	require.NotEmpty(t, want)

	n, dir := start(t, "--validators", "1"), t.TempDir()
	require.NoError(t, os.Symlink(n.Binary, filepath.Join(dir, "fairchaind")))
	ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
	defer cancel()
	var complaints strings.Builder
	cmd := exec.CommandContext(ctx, "bash", "-euo", "pipefail", "-c", script)
	cmd.Dir, cmd.Stderr = dir, &complaints
	cmd.Env = append(os.Environ(), "PATH="+dir+":"+os.Getenv("PATH"), "RPC="+n.Nodes[0].RPC, "API="+n.Nodes[0].API, "FAIRCHAIND_HOME="+n.Nodes[0].Home)
	out, err := cmd.Output()
	require.NoError(t, err, "%s%s", out, &complaints)
	require.Regexp(t, "^"+want+"$", string(out))
}
