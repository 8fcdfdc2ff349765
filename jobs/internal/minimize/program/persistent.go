package program

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/pincer/pincer/jobs/child"
)

// keep starts a persistent program.
func (p *Program) keep() (err error) {
	r := p.prepare()
	if r.input, err = r.StdinPipe(); err != nil {
		return err
	}
	output, err := r.StdoutPipe()
	if err != nil {
		return err
	}
	if err := p.start(r); err != nil {
		return err
	}
	p.running, r.lines = r, make(chan string, 1)
	go func() {
		defer close(r.lines)
		scanner := bufio.NewScanner(output)
		scanner.Buffer(nil, mostOutput)
		for scanner.Scan() {
			r.lines <- scanner.Text()
		}
	}()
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
	if err := r.surplus(); err != nil {
		p.fault.Store(&err)
		return nil, err
	}
	_, _ = r.input.Write(line) // if it has ended, there is no answer either
	answer, ok := <-r.lines
	if !ok {
		return nil, r.failure(ctx, cmp.Or(p.stop(), errors.New("ended without an answer")), "")
	}
	if numbers, ok := parse(answer); ok {
		return numbers, nil
	}
	if strings.Trim(strings.ToLower(answer), "naif +-.e0123456789\t\r") != "" || answer == "" {
		_ = p.stop()
		return nil, r.failure(ctx, notNumbers(answer), "")
	}
	return nil, notNumbers(answer)
}

// surplus looks for numbers that have come unasked. No one can tell which line is a
// persistent program's last for a point, so an earlier answer may have been the wrong line.
func (r *process) surplus() error {
	for len(r.lines) > 0 {
		line := <-r.lines
		if _, ok := parse(line); ok {
			return fmt.Errorf("problem.command printed %.200q after its answer, so its values are in doubt; "+
				"with persistent = true, print one line for each point and the rest on standard error, and start a new run", line)
		}
	}
	return nil
}

// Err returns why the program's values cannot be trusted, or nil.
func (p *Program) Err() error {
	if err := p.fault.Load(); err != nil {
		return *err
	}
	return nil
}

// stop ends a persistent program, and returns how it ended.
func (p *Program) stop() error {
	const grace = 200 * time.Millisecond
	r := p.running
	if r == nil {
		return nil
	}
	p.running = nil
	_ = r.input.Close()
	defer time.AfterFunc(grace, func() { child.KillAll(r.Cmd) }).Stop()
	err := p.wait(r)
	for range r.lines { // Wait has closed the pipe, so this ends the goroutine that reads it
		continue
	}
	return err
}
