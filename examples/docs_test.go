package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const maxWiringLines = 20

// snippet matches a block of Go, and the source that the line above it names.
var snippet = regexp.MustCompile("(?s)(?:<!-- (\\S+) -->\n)?```go\n(.*?)```")

// The page must show each line that an example marks, and no other.
func TestIntegrationGuideShowsTheExamples(t *testing.T) {
	page, err := os.ReadFile("../docs/integrate.md")
	require.NoError(t, err)
	shown := map[string][]string{}
	for _, match := range snippet.FindAllStringSubmatch(string(page), -1) {
		require.NotEmpty(t, match[1], "this block names no source:\n%s", match[2])
		shown[match[1]] = append(shown[match[1]], code(match[2], "")...)
	}
	for _, example := range []string{"examples/manual", "examples/depinject", "examples/depinject/exampled", "examples/oracle"} {
		require.ElementsMatch(t, code(read(t, example+"/*.go"), "// +"), shown[example], example)
		require.LessOrEqual(t, len(shown[example]), maxWiringLines, example)
		delete(shown, example)
	}
	for file, lines := range shown {
		require.Contains(t, strings.Join(code(read(t, file), ""), "\n"), strings.Join(lines, "\n"), file)
	}
}

// The archives for older lines leave examples/upstream out.
func TestUpstreamGuidesShowTheirExamples(t *testing.T) { // SDK 0.55+
	matches := snippet.FindAllStringSubmatch(read(t, "docs/cosmwasm.md")+read(t, "docs/evm.md"), -1)
	require.NotEmpty(t, matches)
	for _, match := range matches {
		require.Contains(t, strings.Join(code(read(t, match[1]), ""), "\n"), strings.Join(code(match[2], ""), "\n"))
	}
}

func TestTheModulePullsInNoTools(t *testing.T) {
	deps, err := exec.Command("go", "list", "-deps", "../abci", "../x/...").Output()
	require.NoError(t, err)
	require.Contains(t, string(deps), "fairchain/x/fairorder/ordering")
	require.NotRegexp(t, `(?m)fairorder/fairchain/(app|lab|localnet|internal/(server|testrig|client/launch))(/|$)`, string(deps))
}

// Importing app would set the SDK's prefixes, and register its modules' types, in another chain's binary.
func TestAChainsOwnBinaryPullsInNoOtherChain(t *testing.T) {
	deps, err := exec.Command("go", "list", "-deps", "./depinject/exampled").Output()
	require.NoError(t, err)
	require.Contains(t, string(deps), "fairchain/localnet/cli")
	require.NotRegexp(t, `(?m)fairorder/fairchain/app$|ibc-go`, string(deps))
}

func read(t *testing.T, pattern string) string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join("..", pattern))
	require.NoError(t, err)
	var text strings.Builder
	for _, file := range files {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		text.Write(content)
	}
	return text.String()
}

// code returns the lines that end in mark, without comments or alignment.
func code(text, mark string) (lines []string) {
	for line := range strings.Lines(text) {
		statement, _, _ := strings.Cut(line, "//")
		if words := strings.Fields(statement); len(words) > 0 && strings.HasSuffix(strings.TrimSpace(line), mark) {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}
