package shmlink

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/internal/frame"
	"github.com/pincer/pincer/test/need"
)

// With this variable set to the reader's offer, the test binary is a writer instead.
const writerVariable = "PINCER_TEST_WRITER"

func TestMain(m *testing.M) {
	if text := os.Getenv(writerVariable); text != "" {
		write(text)
	}
	m.Run()
}

// numbered returns the packet of some number from some process. Every byte of it depends on both.
func numbered(buffer []byte, process uint32, number uint64) []byte {
	packet := buffer[:frame.HeaderSize+int(number*7919)%(len(buffer)-frame.HeaderSize)]
	packet[0] = byte(number) + byte(process)
	for filled := 1; filled < len(packet); filled *= 2 {
		copy(packet[filled:], packet[:filled])
	}
	frame.Header{Kind: frame.Last, Nonce: process, Seq: number}.Put(packet)
	return packet
}

// write writes packets without end, or exits with the reason why it cannot. It has changed
// its user before it dials, if its first argument says so.
func write(text string) {
	encoded, _ := hex.DecodeString(text)
	reader, _ := parseOffer(encoded)
	if len(os.Args) > 1 && syscall.Setuid(nobody) != nil {
		os.Exit(1)
	}
	p, err := listen()
	var c *channel
	if err == nil {
		c, err = p.dial(reader, offer{rank: 1, generation: reader.generation, key: p.key}, 1<<20)
	}
	if err != nil {
		fmt.Print(err)
		os.Exit(1)
	}
	buffer := make([]byte, frame.Largest(2))
	for number := uint64(0); ; number++ {
		for packet := numbered(buffer, uint32(os.Getpid()), number); !c.send(packet); {
			time.Sleep(time.Microsecond)
		}
	}
}

const nobody = 65534

func writerFor(t *testing.T, l *Link, generation uint32, args ...string) *exec.Cmd {
	t.Helper()
	to := l.own
	to.generation = generation
	writer := exec.CommandContext(t.Context(), os.Args[0], args...)
	writer.Env = append(os.Environ(), writerVariable+"="+hex.EncodeToString(to.encode()))
	return writer
}

// The writers do little but copy into the ring, so most signals find them in the middle of a packet.
func TestAKilledOrFrozenWriterTearsNoPacket(t *testing.T) {
	l := newNetwork(2).link(t, comm.Options{Rank: 0, Size: 2})
	random, buffer := rand.New(rand.NewPCG(2, 17)), make([]byte, frame.Largest(2))
	next := map[uint32]uint64{} // by process
	readOne := func(limit time.Duration) {
		packet, _ := l.Borrow(limit)
		if packet == nil {
			return
		}
		h, ok := frame.Parse(packet)
		if !ok || !bytes.Equal(packet, numbered(buffer, h.Nonce, next[h.Nonce])) {
			t.Fatalf("packet %d of process %d is damaged or out of turn", next[h.Nonce], h.Nonce)
		}
		next[h.Nonce]++
	}
	readFrom := func(writer *exec.Cmd) {
		process := uint32(writer.Process.Pid)
		for end := next[process] + 5 + random.Uint64N(20); next[process] < end; {
			readOne(time.Second)
		}
	}
	var frozen *exec.Cmd
	for generation := range uint32(20) {
		writer := writerFor(t, l, generation)
		if err := writer.Start(); err != nil {
			t.Fatal(err)
		}
		readFrom(writer)
		_ = writer.Process.Signal(syscall.SIGSTOP)
		if frozen != nil { // it has been replaced, and wakes
			_ = frozen.Process.Signal(syscall.SIGCONT)
			readFrom(frozen)
			_, _ = frozen.Process.Kill(), frozen.Wait()
		}
		frozen = writer
	}
	_, _ = frozen.Process.Kill(), frozen.Wait()
	eventually(t, "the rings of the dead to go", func() bool {
		readOne(time.Millisecond)
		return len(l.incoming) == 0
	})
}

func TestAnotherUserIsRefusedEvenWithTheKey(t *testing.T) {
	if os.Geteuid() != 0 {
		need.Missing(t, "root, to run as another user")
	}
	l := newNetwork(2).link(t, comm.Options{Rank: 0, Size: 2})
	if output, _ := writerFor(t, l, 0, "as nobody").Output(); string(output) != errOtherUser.Error() {
		t.Errorf("the writer says %q", output)
	}

	// The reader checks too. A socket has the user who has connected it.
	socket, err := syscall.Socket(syscall.AF_UNIX, socketType, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer closeFiles(socket)
	err = asNobody(func() error { return syscall.Connect(socket, &syscall.SockaddrUnix{Name: l.own.key.address()}) })
	if err != nil {
		t.Fatal(err)
	}
	l.serve(0)
	if n, err := syscall.Read(socket, make([]byte, 1)); n != 0 || len(l.port.channels) > 0 {
		t.Errorf("the connection is still open: %v", err)
	}
}

func asNobody(work func() error) error {
	if err := syscall.Seteuid(nobody); err != nil {
		return err
	}
	defer func() { _ = syscall.Seteuid(0) }()
	return work()
}
