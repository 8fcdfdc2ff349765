package program

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pincer/pincer/jobs/child"
	"github.com/pincer/pincer/jobs/internal/table"
)

// A Program prints numbers for a point. One goroutine at a time may use it.
type Program struct {
	Command []string
	Dir     string
	Timeout time.Duration // for one point; 0 for none
	// Persistent keeps it running, and feeds it a line for each point. Otherwise it
	// is run for each, with the path of a file that holds that line.
	Persistent bool

	running *process
}

type process struct {
	*exec.Cmd
	input io.WriteCloser
	lines *bufio.Scanner
	words child.Tail
}

func (p *Program) prepare(args ...string) *process {
	r := &process{Cmd: exec.Command(p.Command[0], slices.Concat(p.Command[1:], args)...)}
	r.Dir, r.Stderr, r.WaitDelay = p.Dir, &r.words, 100*time.Millisecond
	r.Env = slices.DeleteFunc(r.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "NATS_") })
	return r
}

// Evaluate returns what the program prints for a point, or why it is bad.
func (p *Program) Evaluate(ctx context.Context, x []float64) ([]float64, error) {
	var line []byte
	for _, value := range x {
		line = append(strconv.AppendFloat(line, value, 'g', -1, 64), ' ')
	}
	line[len(line)-1] = '\n'
	if p.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, p.Timeout, fmt.Errorf("took more than the timeout of %v", p.Timeout))
		defer cancel()
	}
	if p.Persistent {
		return p.ask(ctx, line)
	}
	return p.once(ctx, line)
}

func (p *Program) once(ctx context.Context, line []byte) ([]float64, error) {
	file, err := os.CreateTemp("", "pincer-point-*.txt")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name()) //nolint:errcheck // the program may have removed it
	_, err = file.Write(line)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	r, output := p.prepare(file.Name()), &child.Tail{Bytes: 1 << 20}
	r.Stdout = output
	if err := child.Start(r.Cmd, true); err != nil {
		return nil, fmt.Errorf("cannot be started: %w", err)
	}
	defer context.AfterFunc(ctx, func() { child.KillAll(r.Cmd) })()
	if err := r.Wait(); err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, r.failure(ctx, err, output.String())
	}
	// It may chatter before its last line.
	text := output.String()
	numbers, ok := parse(text)
	if !ok {
		numbers, ok = parse(text[strings.LastIndexByte(text, '\n')+1:])
	}
	if !ok {
		return nil, r.failure(ctx, fmt.Errorf("printed %.200q, which is not a line of finite numbers", text), "")
	}
	return numbers, nil
}

func parse(text string) (numbers []float64, ok bool) {
	for word := range strings.FieldsSeq(text) {
		number, ok := table.Number(word)
		if !ok || strings.Contains(word, ",") {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	return numbers, numbers != nil
}

// failure adds the program's own words.
func (r *process) failure(ctx context.Context, err error, output string) error {
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	} else if _, exited := errors.AsType[*exec.ExitError](err); exited {
		err = fmt.Errorf("ended with %w", err)
	}
	if words := cmp.Or(r.words.String(), output); words != "" {
		return fmt.Errorf("%w, and said: %s", err, strings.ToValidUTF8(words[max(len(words)-1000, 0):], ""))
	}
	return err
}

func (p *Program) keep() (err error) {
	r := p.prepare()
	if r.input, err = r.StdinPipe(); err != nil {
		return err
	}
	output, err := r.StdoutPipe()
	if err == nil {
		err = child.Start(r.Cmd, true)
	}
	if err != nil {
		return fmt.Errorf("cannot be started: %w", err)
	}
	p.running, r.lines = r, bufio.NewScanner(output)
	r.lines.Buffer(nil, 1<<20)
	return nil
}

// ask starts the program afresh after any failure but a plain NaN, so that no
// answer can be taken for that of another point.
func (p *Program) ask(ctx context.Context, line []byte) ([]float64, error) {
	if p.running == nil {
		if err := p.keep(); err != nil {
			return nil, err
		}
	}
	r := p.running
	defer context.AfterFunc(ctx, func() { child.KillAll(r.Cmd) })()
	_, _ = r.input.Write(line) // if it has ended, there is no answer either
	if !r.lines.Scan() {
		return nil, r.failure(ctx, cmp.Or(p.Close(), errors.New("ended without an answer")), "")
	}
	numbers, ok := parse(r.lines.Text())
	if ok {
		return numbers, nil
	}
	err := fmt.Errorf("printed %.200q, which is not a line of finite numbers", r.lines.Text())
	if text := strings.ToLower(r.lines.Text()); strings.Trim(text, "naif +-.e0123456789\t\r") != "" || text == "" {
		_ = p.Close()
		return nil, r.failure(ctx, err, "")
	}
	return nil, err
}

// Close ends a persistent program, and returns how it ended.
func (p *Program) Close() error {
	r := p.running
	if p.running = nil; r == nil {
		return nil
	}
	_ = r.input.Close()
	defer time.AfterFunc(200*time.Millisecond, func() { child.KillAll(r.Cmd) }).Stop()
	return r.Wait()
}
