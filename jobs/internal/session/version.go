package session

import (
	"runtime/debug"
	"sync"
)

const module = "github.com/pincer/pincer"

// Version returns that of Pincer in this program, as the go command recorded it.
var Version = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
})
