package agent

import (
	"os"
	"time"
)

// keepBinaryFresh renews the date of this binary for as long as it runs. Launchers of
// other versions remove from the cache what is a day old, and ranks are started from it.
func keepBinaryFresh() {
	const every = time.Hour
	self, err := os.Executable()
	if err != nil {
		return
	}
	renew := func() {
		if info, err := os.Stat(self); err == nil && time.Since(info.ModTime()) >= every {
			_ = os.Chtimes(self, time.Now(), time.Now()) // at worst it is sent again
		}
	}
	renew()
	go func() {
		for range time.Tick(every) {
			renew()
		}
	}()
}
