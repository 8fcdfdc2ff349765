package shmlink

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A channel is one end of a ring. The writer makes the memory and the bell, and sends both through the socket.
type channel struct {
	ring
	memory []byte // nil until the reader has been given it
	bell   int    // an eventfd
	socket int    // it ends when the other process does
	rank   int    // at the other end, if this one writes
	writes bool
	ended  bool // nothing more will be written
}

const noFile = -1

// newMemory returns a file of zeros that has no name and cannot change its size. Unlike one
// in /dev/shm it has no quota, so touching a page of it cannot fault.
func newMemory(size int) (file int, err error) {
	file, err = unix.MemfdCreate("pincer", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return noFile, err
	}
	err = errors.Join(unix.Fchmod(file, 0o600), unix.Ftruncate(file, int64(size)))
	if err == nil {
		_, err = unix.FcntlInt(uintptr(file), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_GROW|unix.F_SEAL_SEAL)
	}
	if err != nil {
		closeFiles(file)
		return noFile, err
	}
	return file, nil
}

// attach maps a file from newMemory.
func (c *channel) attach(file int) error {
	var status unix.Stat_t
	if err := unix.Fstat(file, &status); err != nil {
		return err
	}
	memory, err := unix.Mmap(file, 0, int(status.Size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return err
	}
	// A first touch costs more than a packet on that page does. Many at once cost less, and come before the solve.
	const firstPart = 8
	_ = unix.Madvise(memory[:len(memory)/firstPart], unix.MADV_POPULATE_WRITE) // older kernels refuse
	c.memory = memory
	c.ring = newRing(memory)
	return nil
}

// send writes a packet if there is room, and wakes the reader if it sleeps.
//
// The writer raises written and then reads asleep; the reader sets asleep and then reads
// written. All four are atomic, so one of the two sees the other, and no wake-up is lost.
func (c *channel) send(packet []byte) bool {
	if !c.write(packet) {
		return false
	}
	if c.asleep.Load() && c.asleep.Swap(false) {
		// This cannot block, so Go's scheduler need not know of it.
		one := uint64(1)
		_, _, _ = unix.RawSyscall(unix.SYS_WRITE, uintptr(c.bell), uintptr(unsafe.Pointer(&one)), unsafe.Sizeof(one))
	}
	return true
}

func closeFiles(files ...int) {
	for _, file := range files {
		if file != noFile {
			_ = unix.Close(file) // none has anything to flush
		}
	}
}
