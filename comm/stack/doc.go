// Package stack builds the layers through which a rank reaches the others:
//
//	comm.World      ordered messages, none lost
//	hinder.Slow     if the rank is to seem slower
//	hinder.Delay    if packets are to take longer
//	shmlink.Link    shared memory, for the data of ranks on one host
//	natslink.Link   the connections to the servers, for all else
//
// This package is no part of the API.
package stack
