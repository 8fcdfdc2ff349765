package agent

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/pincer/pincer/cmd/internal/supervisor"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
)

// Serve is the agent of a remote host. It ends, and its ranks with it, when its
// input does or the launcher has been silent for three times the pulse.
func Serve() error {
	supervisor.OutliveSignals()
	keepBinaryFresh()
	// These signals come when the launcher is lost, and would end the agent before it has removed its files.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE, syscall.SIGHUP)
	dir, err := os.MkdirTemp("", "pincer-job-")
	if err != nil {
		return err
	}
	input, output := gob.NewDecoder(os.Stdin), gob.NewEncoder(os.Stdout)
	var staged wire.StagedFiles
	hello := wire.Hello{Folder: filepath.Join(dir, "job")}
	hello.Launcher, _ = sshAddresses()
	if err = input.Decode(&staged); err == nil {
		hello.Files, err = unpack(input, staged, hello.Folder)
	}
	if err == nil && staged.Serve {
		stop := serveHost(&hello)
		defer stop()
	}
	if err == nil {
		err = output.Encode(hello)
	}
	if err == nil {
		relay(input, wire.NewSender[wire.Report](output, os.Stdout), staged.Pulse)
	}
	return errors.Join(err, os.RemoveAll(dir))
}

// unpack stores the staged files, and returns their paths by name. A file keeps its name if that
// stays within the folder, so that the user's program finds it where it expects to.
func unpack(input *gob.Decoder, staged wire.StagedFiles, dir string) (map[string]string, error) {
	paths, err := map[string]string{}, os.Mkdir(dir, 0o700)
	for i, name := range staged.Names {
		paths[name] = filepath.Join(dir, name)
		if !filepath.IsLocal(name) {
			paths[name] = filepath.Join(dir, "..", strconv.Itoa(i), filepath.Base(name))
		}
		if err == nil {
			err = receiveFile(input, paths[name], fs.FileMode(staged.Modes[i]))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep the job's files (%w); make room there, or set TMPDIR", err)
	}
	return paths, nil
}

func receiveFile(input *gob.Decoder, path string, mode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode.Perm()|0o600)
	if err != nil {
		return err
	}
	for piece := []byte{0}; err == nil && len(piece) > 0; {
		if err = input.Decode(&piece); err == nil {
			_, err = file.Write(piece)
		}
	}
	return errors.Join(err, file.Close())
}

func relay(input *gob.Decoder, reports *wire.Sender[wire.Report], pulse wire.Pulse) {
	orders, a, ticker := make(chan wire.Order), New(reports.Send), pulse.Ticker()
	defer a.Close()
	go func() {
		wire.Receive(input, func(order wire.Order) { orders <- order })
		close(orders)
	}()
	const mostSilentBeats = 3 * wire.Beats
	for silent := 0; silent <= mostSilentBeats; {
		select {
		case order, ok := <-orders:
			if !ok {
				return
			}
			silent = 0
			a.Send(order)
		case <-ticker.C:
			silent++
			a.Beat()
			reports.Send(wire.Report{})
		}
	}
}
