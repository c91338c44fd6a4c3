package supervisor

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"
)

// stopGrace is how long a node may take to stop before it is killed.
const stopGrace = 15 * time.Second

// process is one run of a node. Signals go through the handle of a child that
// has not been waited for, so they cannot reach another process with its id.
type process struct {
	cmd      *exec.Cmd
	stopping atomic.Bool
	exited   chan struct{}
	// failure is set, before exited closes, if nobody asked the node to stop.
	failure error
}

func startProcess(name, logFile string, lock *os.File, args []string) (*process, error) {
	binary, err := os.Executable()
	if err != nil {
		return nil, err
	}
	log, err := os.OpenFile(logFile, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return nil, fmt.Errorf("start %s: %w", name, err)
	}
	defer func() { _ = log.Close() }()
	logStart, _ := log.Seek(0, io.SeekEnd)

	cmd := exec.Command(binary, args...)
	cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = log, log, []*os.File{lock}
	// In a group of its own a node misses Ctrl-C, which is the supervisor's to handle.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := cmd.StdinPipe(); err != nil { // see ExitWithSupervisor
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("start %s: %w", name, err)
	}
	p := &process{cmd: cmd, exited: make(chan struct{})}
	go func() {
		defer close(p.exited)
		_ = cmd.Wait()
		if !p.stopping.Load() {
			p.failure = fmt.Errorf("%s died: %s (log: %s)", name, causeOfDeath(cmd.ProcessState, logFile, logStart), logFile)
		}
	}()
	return p, nil
}

func (p *process) running() bool {
	if p == nil {
		return false
	}
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// stop returns once the process has gone.
func (p *process) stop(kill bool) {
	if !p.running() {
		return
	}
	p.stopping.Store(true)
	if !kill {
		_ = p.cmd.Process.Signal(syscall.SIGTERM)
		select {
		case <-p.exited:
		case <-time.After(stopGrace):
		}
	}
	_ = p.cmd.Process.Kill()
	<-p.exited
}

// ExitWithSupervisor makes a node stop when its supervisor has gone, however it
// went. The node's standard input is a pipe that only the supervisor holds open.
func ExitWithSupervisor() {
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
		time.Sleep(stopGrace)
		os.Exit(1)
	}()
}
