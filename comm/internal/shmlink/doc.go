// Package shmlink carries the data of ranks on one host through shared memory, and leaves
// all else to an outer link: data for other hosts, and the packets by which ranks watch each other.
//
//	offer.go          how ranks find out, by trying it, that they share memory
//	ring.go           the queue from one process to another, and why no message is ever torn
//	port_linux.go     the socket through which a ring is handed over
//	channel_linux.go  a ring with its memory, and the bell that wakes its reader
//	link_linux.go     which way a packet goes
//	wait_linux.go     spinning and sleeping
//
// The memory is an anonymous file, and the socket has an abstract name. Neither is in
// any file system, so both go with the last process that holds them, however it ends.
// Both ends of the socket check that the other has their user id.
//
// Whatever fails here costs only time: the packet takes the outer link, or counts as lost.
package shmlink
