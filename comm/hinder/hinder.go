package hinder

import (
	"encoding/binary"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pincer/pincer/comm"
)

// Delay returns a link on which every packet takes longer. All ranks must use it.
//
// A packet carries its sender's clock, since a busy rank sees it only some time
// after it has come. The least difference of the clocks so far stands for their
// offset and the link's own latency.
func Delay(link comm.Link, rank int, by time.Duration) comm.Link {
	if by == 0 {
		return link
	}
	return &delayed{Link: link, rank: rank, by: by, offsets: map[uint64]time.Duration{}}
}

// stampSize is that of the sender's rank and clock, which follow each packet.
const stampSize = 16

// timerResolution is what Go's timers round a short wait up to.
const timerResolution = time.Millisecond

type delayed struct {
	comm.Link
	rank    int
	by      time.Duration
	offsets map[uint64]time.Duration // by sender
	held    []held
	buffer  []byte
}

type held struct {
	packet []byte
	due    time.Duration
}

func (d *delayed) MaxPacket() int { return d.Link.MaxPacket() - stampSize }

func (d *delayed) Send(to int, packet []byte) error {
	d.buffer = binary.LittleEndian.AppendUint64(append(d.buffer[:0], packet...), uint64(d.rank))
	d.buffer = binary.LittleEndian.AppendUint64(d.buffer, uint64(d.Now()))
	return d.Link.Send(to, d.buffer)
}

func (d *delayed) Receive(limit time.Duration) ([]byte, error) {
	for end := d.Now() + limit; ; {
		now, next := d.Now(), end
		if len(d.held) > 0 {
			if first := d.held[0]; first.due <= now {
				d.held = d.held[1:]
				return first.packet, nil
			}
			next = min(next, d.held[0].due)
		}
		wait := max(next-now, 0)
		if len(d.held) > 0 && wait > 0 && wait < 2*timerResolution { // Go's timers round that up
			timeout := unix.NsecToTimeval(int64(wait))
			_, _ = unix.Select(0, nil, nil, nil, &timeout) // woken early, it comes round again
			continue
		}
		if len(d.held) > 0 { // wake early, and sleep the rest precisely
			wait -= min(wait, timerResolution)
		}
		packet, err := d.Link.Receive(wait)
		if len(packet) >= stampSize {
			d.hold(packet)
		} else if err != nil || d.Now() >= end {
			return nil, err
		}
	}
}

func (d *delayed) hold(packet []byte) {
	packet, stamp := packet[:len(packet)-stampSize], packet[len(packet)-stampSize:]
	from, sent := binary.LittleEndian.Uint64(stamp), time.Duration(binary.LittleEndian.Uint64(stamp[8:]))
	// A clock that seems a second behind is that of a rank that was started again.
	if offset, known := d.offsets[from]; !known || d.Now()-sent < offset || d.Now()-sent > offset+time.Second {
		d.offsets[from] = d.Now() - sent
	}
	d.held = append(d.held, held{packet, sent + d.offsets[from] + d.by})
}

// Slow returns a link whose rank seems to compute so many times slower: each call
// first spins for the rest of the time that the work since the last would take.
func Slow(link comm.Link, factor float64) comm.Link {
	if factor <= 1 {
		return link
	}
	return &slowed{link, factor, link.Now()}
}

type slowed struct {
	comm.Link
	factor float64
	since  time.Duration
}

func (s *slowed) catchUp() {
	for end := s.since + time.Duration(s.factor*float64(s.Now()-s.since)); s.Now() < end; {
		continue
	}
}

func (s *slowed) Send(to int, packet []byte) error {
	s.catchUp()
	err := s.Link.Send(to, packet)
	s.since = s.Now()
	return err
}

func (s *slowed) Receive(limit time.Duration) ([]byte, error) {
	s.catchUp()
	packet, err := s.Link.Receive(limit)
	s.since = s.Now()
	return packet, err
}
