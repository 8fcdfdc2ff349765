//go:build !linux

package shmlink

import (
	"errors"

	"github.com/pincer/pincer/comm"
)

// A Link exists only on Linux.
type Link struct{ comm.Link }

// New fails: this system has no anonymous files and no abstract sockets.
func New(Outer, comm.Options) (*Link, error) { return nil, errors.ErrUnsupported }

// Reach is never called.
func (*Link) Reach() (shared, apart bool) { return false, true }

// SetSpinning is never called.
func (*Link) SetSpinning(bool) {}

// Close is never called.
func (*Link) Close() {}
