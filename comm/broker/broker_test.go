package broker

import (
	"bytes"
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/natslink"
)

func start(t *testing.T) *Broker {
	b, err := Start(false)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Stop)
	return b
}

// The message is past both of NATS's limits: 1 MB each, and 64 MB outstanding.
// The ids would overhear each other if they went into subjects as they are.
func TestJobsShareAServerAndSendAnySize(t *testing.T) {
	b := start(t)
	var ranks sync.WaitGroup
	for id, size := range map[string]int{"a": 70 << 20, "*": 100, "a.1 >": 5 << 20} {
		want := bytes.Repeat([]byte(id), size/len(id))
		for rank := range 2 {
			ranks.Go(func() {
				link, err := natslink.Connect(t.Context(), b.Config("127.0.0.1", id), rank, 2)
				if err != nil {
					t.Error(err)
					return
				}
				defer link.Close()
				w := comm.NewWorld(link, comm.Options{Rank: rank, Size: 2})
				got, err := comm.Broadcast(w, 0, want[:len(want)*(1-rank)])
				if err := errors.Join(err, w.Close()); err != nil || !bytes.Equal(got, want) {
					t.Errorf("job %q, rank %d: %d bytes, %v", id, rank, len(got), err)
				}
			})
		}
	}
	ranks.Wait()
}

func TestStrangersAreRefusedAndSecretsStayOutOfErrors(t *testing.T) {
	b := start(t)
	url := b.Config("127.0.0.1", "job").URL
	if address := b.server.Addr().String(); !strings.HasPrefix(address, "127.0.0.1:") {
		t.Errorf("listens on %s", address)
	}
	for _, credentials := range []string{"", "secret@", "me:secret@", "me:secret%zz@"} {
		_, err := natslink.Connect(t.Context(), natslink.Config{URL: strings.Replace(url, "//", "//"+credentials, 1)}, 0, 1)
		if err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("with %q: %v", credentials, err)
		}
	}
}
