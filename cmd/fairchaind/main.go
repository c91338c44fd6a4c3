// Fairchaind is the node and client of the reference chain, with the localnet
// and the lab. On failure it prints one line and exits with status 1.
package main

import (
	"fmt"
	"os"
	"runtime"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "Error:", oneLine(err))
		os.Exit(1)
	}
}

// run turns a deliberate panic into an error, since that is how the SDK refuses
// a bad genesis or setting. A runtime error is a bug, and keeps its stack.
func run() (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case runtime.Error:
			panic(cause)
		case error:
			err = cause
		default:
			err = fmt.Errorf("%v", cause)
		}
	}()
	return rootCommand().Execute()
}
