package shmlink

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"os"
	"slices"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A port is a rank's listening socket, and one epoll set of all its sockets and bells.
type port struct {
	key      key
	listener int
	epoll    int
	file     *os.File         // epoll, as Go's own poller knows it
	stirred  chan struct{}    // has a value soon after epoll has a new event
	channels map[int]*channel // by socket
	events   [16]unix.EpollEvent
}

const socketType = unix.SOCK_SEQPACKET | unix.SOCK_NONBLOCK | unix.SOCK_CLOEXEC

var (
	errOtherUser = errors.New("the other end belongs to another user")
	errGreeting  = errors.New("the other end has not sent the key and a ring")
)

func listen() (*port, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, err
	}
	err = unix.SetNonblock(epoll, true) // which makes os.NewFile give it to the poller
	p := &port{
		listener: noFile, epoll: epoll, file: os.NewFile(uintptr(epoll), "epoll"),
		stirred: make(chan struct{}, 1), channels: map[int]*channel{},
	}
	_, _ = rand.Read(p.key[:]) // it does not fail
	if err == nil {
		err = p.bind()
	}
	var raw syscall.RawConn
	if err == nil {
		raw, err = p.file.SyscallConn()
	}
	if err != nil {
		p.close()
		return nil, err
	}
	go p.stir(raw)
	return p, nil
}

func (p *port) bind() (err error) {
	if p.listener, err = unix.Socket(unix.AF_UNIX, socketType, 0); err != nil {
		return err
	}
	if err := unix.Bind(p.listener, &unix.SockaddrUnix{Name: p.key.address()}); err != nil {
		return err
	}
	return errors.Join(unix.Listen(p.listener, unix.SOMAXCONN), p.watch(p.listener, unix.EPOLLIN))
}

// stir passes on what Go's poller sees of epoll, until the port is closed.
func (p *port) stir(epoll syscall.RawConn) {
	_ = epoll.Read(func(uintptr) (done bool) {
		select {
		case p.stirred <- struct{}{}:
		default:
		}
		return false
	})
}

func (p *port) watch(file int, events uint32) error {
	return unix.EpollCtl(p.epoll, unix.EPOLL_CTL_ADD, file, &unix.EpollEvent{Events: events, Fd: int32(file)})
}

// forget closes a watched file. Closing alone would leave it in the set while another process has it too.
func (p *port) forget(file *int) {
	if *file != noFile {
		_ = unix.EpollCtl(p.epoll, unix.EPOLL_CTL_DEL, *file, nil) // it may not have got that far
		closeFiles(*file)
		*file = noFile
	}
}

// await returns the events that come within so many milliseconds, or before a signal. Go's
// scheduler is not told, since it would hand the processor to another thread, which
// costs more than most waits. So the wait must be short.
func (p *port) await(milliseconds int) []unix.EpollEvent {
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT,
		uintptr(p.epoll), uintptr(unsafe.Pointer(&p.events)), uintptr(len(p.events)), uintptr(milliseconds), 0, 0)
	if errno != 0 {
		return nil
	}
	return p.events[:n]
}

// add takes a connected socket into use.
func (p *port) add(c *channel) error {
	p.channels[c.socket] = c
	other, err := unix.GetsockoptUcred(c.socket, unix.SOL_SOCKET, unix.SO_PEERCRED)
	if err != nil {
		return err
	}
	if int(other.Uid) != os.Geteuid() {
		return errOtherUser
	}
	return p.watch(c.socket, unix.EPOLLIN)
}

// dial hands a new ring to the rank that has made an offer. It need not wait for that
// rank: the kernel keeps the connection and the greeting until they are taken.
func (p *port) dial(to, own offer, size int) (*channel, error) {
	socket, err := unix.Socket(unix.AF_UNIX, socketType, 0)
	if err != nil {
		return nil, err
	}
	c := &channel{socket: socket, bell: noFile, rank: to.rank, writes: true}
	err = unix.Connect(socket, &unix.SockaddrUnix{Name: to.key.address()})
	if err == nil {
		err = p.add(c)
	}
	if err == nil {
		err = c.greet(slices.Concat(to.key[:], own.encode()), size)
	}
	if err != nil {
		p.remove(c)
		return nil, err
	}
	return c, nil
}

// greet makes the memory and the bell, and sends them.
func (c *channel) greet(greeting []byte, size int) error {
	memory, err := newMemory(size)
	if err != nil {
		return err
	}
	defer closeFiles(memory)
	if err := c.attach(memory); err != nil {
		return err
	}
	if c.bell, err = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK); err != nil {
		return err
	}
	return unix.Sendmsg(c.socket, greeting, unix.UnixRights(memory, c.bell), nil, unix.MSG_NOSIGNAL)
}

// accept takes the connections that wait. If it cannot, as when the process has too many
// files, it stops listening. That ends those connections, so their ranks take the outer link.
func (p *port) accept() (accepted []*channel) {
	const mostAtOnce = 64 // so that no stream of connections keeps the rank from its work
	for range mostAtOnce {
		socket, _, err := unix.Accept4(p.listener, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
		if err != nil {
			if !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR) {
				p.forget(&p.listener)
			}
			return accepted
		}
		c := &channel{socket: socket, bell: noFile}
		if p.add(c) == nil {
			accepted = append(accepted, c)
		} else {
			p.remove(c)
		}
	}
	return accepted
}

// takeGreeting gives an accepted channel its ring, and returns the writer's offer.
// The error is EAGAIN if the greeting is yet to come.
func (p *port) takeGreeting(c *channel) (offer, error) {
	const fileCount, fileSize = 2, 4
	greeting := make([]byte, len(p.key)+offerSize)
	rights := make([]byte, unix.CmsgSpace(fileCount*fileSize))
	n, rightsSize, _, _, err := unix.Recvmsg(c.socket, greeting, rights, unix.MSG_CMSG_CLOEXEC)
	if err != nil {
		return offer{}, err
	}
	var files []int
	if messages, err := unix.ParseSocketControlMessage(rights[:rightsSize]); err == nil && len(messages) == 1 {
		files, _ = unix.ParseUnixRights(&messages[0]) // they are counted below
	}
	from, ok := parseOffer(greeting[len(p.key):])
	knowsKey := subtle.ConstantTimeCompare(greeting[:len(p.key)], p.key[:]) == 1
	if !ok || n != len(greeting) || len(files) != fileCount || !knowsKey {
		closeFiles(files...)
		return offer{}, errGreeting
	}
	defer closeFiles(files[0])
	c.bell = files[1]
	// Each ring of the bell is an edge, so its count need never be read.
	return from, errors.Join(c.attach(files[0]), p.watch(c.bell, unix.EPOLLIN|unix.EPOLLET))
}

// hangUp closes a channel's socket and bell, and leaves its ring to be read.
func (p *port) hangUp(c *channel) {
	delete(p.channels, c.socket)
	p.forget(&c.socket)
	p.forget(&c.bell)
	c.ended = true
}

func (p *port) remove(c *channel) {
	p.hangUp(c)
	if c.memory != nil {
		_ = unix.Munmap(c.memory) // it is mapped
		c.memory, c.ring = nil, ring{}
	}
}

func (p *port) close() {
	for _, c := range p.channels {
		p.remove(c)
	}
	p.forget(&p.listener)
	_ = p.file.Close()
}
