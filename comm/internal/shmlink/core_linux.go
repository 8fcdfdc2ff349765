package shmlink

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The system tends to wake a thread on the core of the one that wakes it. Two ranks
// then take turns on one core while another idles, and can stay so for seconds. MPI binds
// its ranks to prevent that, but then two jobs on a host may be bound to the same cores.
// Here a rank that finds another on its core moves once, and stays free.

// A core is the number of a processor plus one, or unknownCore.
type core = uint32

const unknownCore core = 0

func currentCore() core {
	var processor uint32
	if _, _, errno := unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&processor)), 0, 0); errno != 0 {
		return unknownCore
	}
	return processor + 1
}

// claimCore tells the readers of this rank's rings where it runs, after moving away from the writers of the others.
func (l *Link) claimCore() {
	here := currentCore()
	for _, c := range l.incoming {
		if here != unknownCore && c.writersCore.Load() == here {
			l.showCore(unknownCore) // or else the other rank, which runs once this one has left, would follow it
			l.moveAway()
			here = currentCore()
			break
		}
	}
	l.showCore(here)
}

func (l *Link) showCore(here core) {
	for _, c := range l.port.channels {
		if c.writes && c.writersCore.Load() != here {
			c.writersCore.Store(here)
		}
	}
}

// moveAway puts the thread on a core that no writer is known to be on, if it may use one.
func (l *Link) moveAway() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var allowed unix.CPUSet
	if unix.SchedGetaffinity(0, &allowed) != nil {
		return
	}
	free := allowed
	for _, c := range l.incoming {
		if taken := c.writersCore.Load(); taken != unknownCore {
			free.Clear(int(taken - 1))
		}
	}
	if free.Count() > 0 && unix.SchedSetaffinity(0, &free) == nil {
		_ = unix.SchedSetaffinity(0, &allowed) // it was allowed a moment ago
	}
}
