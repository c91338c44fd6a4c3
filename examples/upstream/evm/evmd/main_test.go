package main

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// binary names this program to the client's tests, which run it as evmd.
const binary = "EVMD"

func TestMain(m *testing.M) {
	if self, _ := os.Executable(); os.Getenv(binary) == self {
		main()
		return
	}
	m.Run()
}

func TestViemOnALocalnet(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts real processes")
	}
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), "npm", "run", "test:evm")
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = "../client", append(os.Environ(), binary+"="+self), os.Stdout, os.Stderr
	require.NoError(t, cmd.Run(), `the client needs Node.js 20, and "npm ci" in its folder`)
}
