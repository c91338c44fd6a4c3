package supervisor

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// A detached supervisor inherits the lock, and a pipe for one line to its parent.
const (
	lockFD    = 3
	reportFD  = 4
	readyLine = "ready"
)

// Detach runs this binary with args, in a session of its own, and returns when
// that process reports that the network is ready. On any error it has exited.
func Detach(ctx context.Context, dir string, lock *os.File, args ...string) error {
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	logFile := filepath.Join(dir, "localnet.log")
	log, err := os.Create(logFile)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	reports, reporter, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = reports.Close() }()

	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = dir, log, log, []*os.File{lock, reporter}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	err = cmd.Start()
	_ = reporter.Close()
	if err != nil {
		return err
	}
	keep := context.AfterFunc(ctx, func() { _ = cmd.Process.Signal(syscall.SIGTERM) })
	line, _ := bufio.NewReader(reports).ReadString('\n')
	if line = strings.TrimSpace(line); keep() && line == readyLine {
		return cmd.Process.Release()
	}
	_ = cmd.Wait()
	if line == "" || line == readyLine {
		return fmt.Errorf("the localnet was stopped before it was ready (log: %s)", logFile)
	}
	return errors.New(line)
}

// RunDetached is Run in the process that Detach started. It sets the config's
// Lock and Ready.
func RunDetached(ctx context.Context, config Config) error {
	var inherited, lock syscall.Stat_t
	if syscall.Fstat(lockFD, &inherited) != nil || syscall.Stat(filepath.Join(config.Home.Dir, lockFile), &lock) != nil || inherited.Ino != lock.Ino {
		return errors.New("this command is not for running by hand: use `fairchaind localnet up --detach`")
	}
	syscall.CloseOnExec(reportFD)
	parent := os.NewFile(reportFD, "report")
	config.Lock = os.NewFile(lockFD, lockFile)
	config.Ready = func() {
		_, _ = fmt.Fprintln(parent, readyLine)
		_ = parent.Close()
	}
	err := Run(ctx, config)
	if err != nil {
		_, _ = fmt.Fprintln(parent, strings.Join(strings.Fields(err.Error()), " "))
	}
	return err
}
