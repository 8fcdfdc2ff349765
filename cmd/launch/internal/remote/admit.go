package remote

import (
	"context"
	"math/rand/v2"
	"regexp"
	"sync"
	"time"

	"github.com/pincer/pincer/cmd/launch/internal/wire"
)

// sshd drops connections at random once ten have not yet logged in (MaxStartups
// 10:30:100). All hosts behind a ProxyJump count towards that at the jump host, and
// so do other users. So only a few logins run at once, and a dropped one is tried again.
const (
	mostLogins = 8
	mostTries  = 7
	firstPause = 200 * time.Millisecond // at most; it doubles with each try
)

var logins = make(chan struct{}, mostLogins)

var (
	// dropped matches what ssh says when a server hangs up before the key exchange.
	dropped = regexp.MustCompile(`(kex|ssh)_exchange_identification|Connection (closed|reset) by|MaxStartups`)
	// refused matches the lasting faults after which the ssh behind a jump host says the same.
	refused = regexp.MustCompile(`open failed|Permission denied|Host key verification|Could not resolve|connect to host`)
)

// Dial starts an agent and hands it the files. ssh is the command's first words.
func Dial(ctx context.Context, ssh []string, name string, files map[string]string, terms wire.Terms) (*Host, error) {
	for try := 1; ; try++ {
		select {
		case logins <- struct{}{}:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		loggedIn := false
		makeWay := sync.OnceFunc(func() { <-logins })
		h, err := dial(ctx, ssh, name, files, terms, func() {
			loggedIn = true
			makeWay()
		})
		makeWay()
		if err == nil || loggedIn || try == mostTries || !wasDropped(err) {
			return h, err
		}
		pause := firstPause << (try - 1)
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func wasDropped(err error) bool {
	return dropped.MatchString(err.Error()) && !refused.MatchString(err.Error())
}
