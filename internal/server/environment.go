package server

import (
	"os"
	"path/filepath"
	"strings"
)

const envPrefix = "FAIRCHAIND_"

// aliasEnvironment makes FAIRCHAIND_* work in a binary with another name. The SDK
// reads only the variables that begin with the file's name, and those still win.
func aliasEnvironment() error {
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	prefix := strings.NewReplacer(".", "_", "-", "_").Replace(strings.ToUpper(filepath.Base(binary))) + "_"
	if strings.Contains(prefix, "=") {
		return nil // no variable can have such a name
	}
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		key, ours := strings.CutPrefix(name, envPrefix)
		// The prefix of fairchaind-v2 begins with ours.
		if !ours || strings.HasPrefix(name, prefix) || os.Getenv(prefix+key) != "" {
			continue
		}
		if err := os.Setenv(prefix+key, value); err != nil {
			return err
		}
	}
	return nil
}
