package remote

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pincer/pincer/cmd/internal/crash"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/jobs/child"
)

// A Host is a running agent.
type Host struct {
	wire.Hello
	*wire.Sender[wire.Order]
	ssh     *exec.Cmd
	reports *gob.Decoder
	stderr  *sshStderr
}

// sshStderr takes ssh's standard error. Until the agent runs, that is kept to explain a
// failure to connect. From then on it is the ranks' logs, and is passed on.
type sshStderr struct {
	child.Tail
	connected atomic.Bool
	log       *crash.Watch
}

func (w *sshStderr) Write(data []byte) (int, error) {
	if w.connected.Load() {
		return w.log.Write(data)
	}
	return w.Tail.Write(data)
}

var binary = sync.OnceValues(func() ([]byte, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.ReadFile(self)
})

var binaryName = sync.OnceValue(func() string {
	program, _ := binary() // Dial has reported its error
	return fmt.Sprintf("launch-%.12x", sha256.Sum256(program))
})

// patience is how long a host may take over any one step of connecting.
const patience = 20 * time.Second

// dial is one try of Dial. It calls loggedIn once the host's shell has answered.
func dial(ctx context.Context, ssh []string, name string, files map[string]string, terms wire.Terms,
	loggedIn func(),
) (*Host, error) {
	program, err := binary()
	if err != nil {
		return nil, err
	}
	args := slices.Clone(ssh[1:])
	if filepath.Base(ssh[0]) == "ssh" { // of two settings of an option, the user's comes first and wins
		args = append(args, "-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=10")
	}
	args = append(args, name, script(binaryName(), len(program)))
	h := &Host{
		ssh:    exec.Command(ssh[0], args...),
		stderr: &sshStderr{log: crash.NewWatch(os.Stderr, crash.TracesWanted())},
	}
	h.ssh.Stderr, h.ssh.WaitDelay = h.stderr, time.Second
	input, err := h.ssh.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := h.ssh.StdoutPipe()
	if err == nil {
		err = child.StartShielded(h.ssh)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; install OpenSSH's client, or name another with --ssh", name, err)
	}
	hangUp := func() {
		h.Kill()
		_, _ = input.Close(), output.Close()
	}
	watchdog, stop := time.AfterFunc(patience, hangUp), context.AfterFunc(ctx, hangUp)
	defer stop()
	answers := bufio.NewReader(output)
	_, facts, err := awaitLine(answers, saysHost)
	if err == nil {
		loggedIn()
		watchdog.Reset(patience)
		err = checkPlatform(facts)
	}
	if err == nil {
		err = h.greet(watched{input, watchdog}, answers, program, files, terms)
	}
	timely := watchdog.Stop()
	if err == nil {
		h.stderr.connected.Store(true)
		return h, nil
	}
	if !timely {
		err = fmt.Errorf("no answer for %v", patience)
	}
	_ = input.Close()
	defer time.AfterFunc(time.Second, h.Kill).Stop()
	_ = h.ssh.Wait() // its standard error says more than its status
	if reason := h.stderr.String(); reason != "" && !errors.Is(err, errForeign) {
		err = errors.New(strings.ReplaceAll(reason, "\n", "\n    "))
	}
	return nil, fmt.Errorf("%s: %w", name, err)
}

// watched is a pipe whose progress keeps a watchdog quiet.
type watched struct {
	io.WriteCloser
	watchdog *time.Timer
}

func (w watched) Write(data []byte) (n int, err error) {
	const bytesPerStep = 64 << 10
	for piece := range slices.Chunk(data, bytesPerStep) {
		written, err := w.WriteCloser.Write(piece)
		n += written
		if err != nil {
			return n, err
		}
		if w.watchdog != nil {
			w.watchdog.Reset(patience)
		}
	}
	return n, nil
}

var errForeign = errors.New("it cannot run this binary")

func checkPlatform(facts []string) error {
	if platform := platformOf(facts); platform != runtime.GOOS+"/"+runtime.GOARCH {
		return fmt.Errorf("%w: it is %s, and this machine %s/%s; launch from a host like it, or start `rank` there yourself",
			errForeign, platform, runtime.GOOS, runtime.GOARCH)
	}
	return nil
}

// sendBinary sends the program each time the host asks for it, until the host is ready.
func sendBinary(input watched, output *bufio.Reader, program []byte) error {
	for {
		marker, _, err := awaitLine(output, saysSend, saysReady)
		if err != nil || marker == saysReady {
			return err
		}
		if _, err := input.Write(program); err != nil {
			return err
		}
	}
}

// greet sends the binary and the job's files, and waits for the agent's Hello.
func (h *Host) greet(input watched, output *bufio.Reader, program []byte, files map[string]string, terms wire.Terms) error {
	err := sendBinary(input, output, program)
	orders := gob.NewEncoder(&input)
	h.reports = gob.NewDecoder(output)
	if err == nil {
		err = sendFiles(orders, files, terms)
	}
	if err == nil {
		err = h.reports.Decode(&h.Hello)
	}
	input.watchdog = nil
	if err == nil {
		h.Sender = wire.NewSender[wire.Order](orders, input)
	}
	return err
}

// awaitLine returns the next of the markers, and the words after it. It passes over
// whatever the host's login scripts print.
func awaitLine(output *bufio.Reader, markers ...string) (marker string, words []string, err error) {
	for {
		line, err := output.ReadString('\n')
		for _, marker := range markers {
			if _, rest, found := strings.Cut(line, marker); found {
				return marker, strings.Fields(rest), nil
			}
		}
		if err != nil {
			return "", nil, errors.New("the connection ended before the host's shell answered")
		}
	}
}

// platformOf turns what uname says into Go's names.
func platformOf(facts []string) string {
	if len(facts) < 2 {
		return "of an unknown kind"
	}
	return strings.ToLower(facts[0]) + "/" + strings.NewReplacer("x86_64", "amd64", "aarch64", "arm64").Replace(facts[1])
}

func sendFiles(orders *gob.Encoder, files map[string]string, terms wire.Terms) error {
	staged := wire.StagedFiles{Terms: terms}
	for name, path := range files {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		staged.Names, staged.Modes = append(staged.Names, name), append(staged.Modes, uint32(info.Mode()))
	}
	err := orders.Encode(staged)
	for _, name := range staged.Names {
		if err == nil {
			err = sendFile(orders, files[name])
		}
	}
	return err
}

func sendFile(orders *gob.Encoder, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	const pieceBytes = 1 << 20
	piece := make([]byte, pieceBytes)
	for {
		n, err := file.Read(piece)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := orders.Encode(piece[:n]); err != nil || n == 0 {
			return err
		}
	}
}

// Listen passes on reports until the connection ends, and tells whether the agent has crashed.
func (h *Host) Listen(report func(wire.Report)) crash.End {
	wire.Receive(h.reports, report)
	h.Close()
	defer time.AfterFunc(time.Second, h.Kill).Stop()
	_ = h.ssh.Wait()
	return h.stderr.log.End(nil)
}

// Kill ends the connection. The agent then ends by itself.
func (h *Host) Kill() { child.KillAll(h.ssh) }
