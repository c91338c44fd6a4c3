package supervisor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

const lockFile = "localnet.lock"

// Lock claims a home. The supervisor and every node inherit the open file, and
// the system releases it when the last of them exits. So the lock, and not a
// list of process ids that may since have been reused, says whether any runs.
func Lock(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("--home: %w", err)
	}
	file, err := os.OpenFile(filepath.Join(dir, lockFile), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, fmt.Errorf("--home: %w", err)
	}
	// A passing look by `status` also takes the lock, for an instant.
	for range 10 {
		if err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
			// What a killed supervisor left must not be taken for ours.
			_ = os.Remove(filepath.Join(dir, runFile))
			return file, nil
		}
		time.Sleep(50 * time.Millisecond)
	}
	_ = file.Close()
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, fmt.Errorf("a localnet is already running in %s: stop it with `fairchaind localnet down`, or choose another --home", dir)
	}
	return nil, fmt.Errorf("lock %s: %w", dir, err)
}

// InUse reports whether any process of the localnet in dir is alive.
func InUse(dir string) bool {
	file, err := os.Open(filepath.Join(dir, lockFile))
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_SH|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
