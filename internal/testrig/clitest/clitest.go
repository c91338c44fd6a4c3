// Package clitest runs testscript files against real nodes on loopback.
//
// A script gets a home folder of its own, in $FAIRCHAIND_HOME, and a node
// started there listens on free ports and makes several blocks a second. It
// also gets these commands:
//
//	eventually REGEXP PROGRAM ARG...  run the program until its output matches
//	commit PROGRAM tx ARG...          send a transaction, and wait for its success
//	capture NAME REGEXP               set $NAME to the first group in the last output
//	replace FILE REGEXP TEXT          edit a file, which must match
//	get URL                           fetch a page into the output
package clitest

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// patience is generous, since it passes in full only when a test fails.
const patience = 2 * time.Minute

// Params returns the settings that run the given script files.
func Params(files ...string) testscript.Params {
	return testscript.Params{
		Files:               files,
		Setup:               setup,
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"eventually": eventually, "commit": commit, "capture": capture, "replace": replace, "get": get,
		},
	}
}

// setup configures the node and the client through the SDK's environment
// variables, which begin with the name of the program.
func setup(env *testscript.Env) error {
	var addrs [4]string
	for i := range addrs {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		defer listener.Close()
		addrs[i] = listener.Addr().String()
	}
	for name, value := range map[string]string{
		"HOME":                     filepath.Join(env.WorkDir, "node"),
		"KEYRING_BACKEND":          "test",
		"NODE":                     "tcp://" + addrs[0],
		"RPC_LADDR":                "tcp://" + addrs[0],
		"P2P_LADDR":                "tcp://" + addrs[1],
		"GRPC_ADDRESS":             addrs[2],
		"API_ADDRESS":              "tcp://" + addrs[3],
		"API_ENABLE":               "true",
		"CONSENSUS_TIMEOUT_COMMIT": "200ms",
	} {
		env.Setenv("FAIRCHAIND_"+name, value)
	}
	env.Setenv("API", "http://"+addrs[3])
	return nil
}

func eventually(ts *testscript.TestScript, _ bool, args []string) {
	want := regexp.MustCompile("(?m)" + args[0])
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		err := ts.Exec(args[1], args[2:]...)
		if err == nil && want.MatchString(ts.ReadFile("stdout")) {
			return
		}
		if time.Now().After(deadline) {
			ts.Fatalf("no output matched %q in %s; the last error was %v", want, patience, err)
		}
	}
}

func commit(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(ts.Exec(args[0], append(args[1:], "--gas=400000", "--fees=1000ufair", "--yes", "--output=json")...))
	hash := successfulTx(ts)
	eventually(ts, false, []string{hash, args[0], "query", "tx", hash, "--output=json"})
	successfulTx(ts)
}

func successfulTx(ts *testscript.TestScript) (hash string) {
	var result struct {
		Code   int
		TxHash string
		Log    string `json:"raw_log"`
	}
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &result))
	if result.Code != 0 {
		ts.Fatalf("the transaction failed: %s", result.Log)
	}
	return result.TxHash
}

func capture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile("(?m)" + args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("the output does not match %q", args[1])
	}
	ts.Setenv(args[0], match[1])
}

func replace(ts *testscript.TestScript, _ bool, args []string) {
	text, pattern := ts.ReadFile(args[0]), regexp.MustCompile(args[1])
	if !pattern.MatchString(text) {
		ts.Fatalf("%s does not match %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(pattern.ReplaceAllLiteralString(text, args[2])), 0o600))
}

func get(ts *testscript.TestScript, _ bool, args []string) {
	response, err := (&http.Client{Timeout: patience}).Get(args[0])
	ts.Check(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	ts.Check(err)
	fmt.Fprintln(ts.Stdout(), string(body))
}
