// Package stack builds the layers through which a rank reaches the others over NATS:
//
//	comm.World      ordered messages, none lost
//	hinder.Slow     if the rank is to seem slower
//	hinder.Delay    if packets are to take longer
//	collector       if the garbage of packets is to be collected early
//	natslink.Link   the connection to the server
//
// This package is no part of the API.
package stack
