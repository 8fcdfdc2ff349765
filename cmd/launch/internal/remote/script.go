package remote

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/cmd/launch/internal/wire"
)

// The markers that the script prints for the launcher.
const (
	saysHost  = "pincer-host"  // followed by what uname says
	saysSend  = "pincer-send"  // asks for the binary, once for each folder that it tries
	saysReady = "pincer-ready" // the agent follows
)

// steps are those of the remote command, which finds a place for the binary and runs it.
// They hold nothing from the user. They have no single quote, exclamation mark or line
// break, so that any login shell passes them on to sh unchanged.
var steps = []string{
	`umask 077`,
	// A scheduler's signal is for the launcher to act on. sshd ends the session when this shell ends.
	`trap : INT TERM`,
	`echo ` + saysHost + ` $(uname -sm)`,

	// On a file system that is mounted noexec, no file passes test -x.
	`usable() { test -x "$1" && test $(wc -c <"$1") -eq $size; }`,
	// If the disk is full, the second cat takes the rest of the binary off the input.
	// The launcher sends nothing more until it is asked, so head cannot read too far.
	`receive() { echo ` + saysSend + `; head -c $size | { cat >"$1" || cat >/dev/null; }; usable "$1"; }`,
	// Hosts may share the folder, and their process ids, so mktemp names the part. A link
	// does not replace a binary that another host has put there and may be running.
	`publish() { ln "$1" "$f" 2>/dev/null || usable "$f" || mv -f "$1" "$f"; }`,
	`place() { f="$1/$name"; usable "$f" && return; part=$(mktemp "$f.XXXXXX") || return; ` +
		`chmod 700 "$part" && test -x "$part" && receive "$part" && publish "$part"; rm -f "$part"; usable "$f"; }`,

	// An agent keeps its binary's date fresh, so what is a day old is not in use.
	`cache="${XDG_CACHE_HOME:-$HOME/.cache}/pincer"`,
	`find "$cache/." -name "$name" -o -type f -name "launch-*" -mtime +0 -exec rm -f {} + 2>/dev/null`,

	// Failing the cache, a folder for this run alone. The job's files go there too.
	`own=`,
	`{ mkdir -p "$cache" && place "$cache"; } || for d in "${TMPDIR:-/tmp}" /tmp /var/tmp /dev/shm; do ` +
		`own=$(mktemp -d "$d/pincer-XXXXXX") || continue; place "$own" && export TMPDIR="$own" && break; ` +
		`rm -rf "$own"; own=; done`,
	`usable "$f" || { echo "cannot keep and run a program of $size bytes in $cache, $TMPDIR, /tmp, /var/tmp or /dev/shm;" ` +
		`"make room there, or set XDG_CACHE_HOME on the host to a folder that is not mounted noexec" >&2; exit 1; }`,

	`echo ` + saysReady,
	`"$f" ` + wire.AsAgent,
	`status=$?`,
	`test -z "$own" || rm -rf "$own"`,
	`exit $status`,
}

// script returns the remote command for a binary.
func script(name string, size int) string {
	return fmt.Sprintf("exec sh -c 'name=%s; size=%d; %s'", name, size, strings.Join(steps, "; "))
}
