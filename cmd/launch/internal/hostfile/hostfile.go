package hostfile

import (
	"cmp"
	"fmt"
	"io"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/textfile"
)

// A Host has slots for so many ranks.
type Host struct {
	Name  string // as ssh takes it, perhaps with user@
	Slots int
}

const maxBytes = 1 << 20

// Read returns the hosts of a file, each once, in the order in which they first appear.
func Read(path string) ([]Host, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(textfile.Unicode(file), maxBytes+1))
	}
	if err == nil && len(data) > maxBytes {
		err = fmt.Errorf("%s has more than %d KiB", path, maxBytes>>10)
	}
	if err != nil {
		return nil, &jobs.Fault{
			Key: "--hostfile", Message: fmt.Sprintf("%v; name a file with lines such as node1 slots=4", err),
		}
	}
	return Parse(path, string(data))
}

// Parse is Read for a text.
func Parse(path, text string) (hosts []Host, err error) {
	const mostFaults = 20
	var faults []error
	text, _ = textfile.Clean(text)
	for i, line := range strings.Split(text, "\n") {
		host, err := parseLine(line)
		at := slices.IndexFunc(hosts, func(h Host) bool { return strings.EqualFold(h.Name, host.Name) })
		switch {
		case err != nil && len(faults) < mostFaults:
			faults = append(faults, &jobs.Fault{Place: fmt.Sprint(path, ":", i+1), Message: err.Error()})
		case err != nil || host.Name == "":
		case at >= 0:
			hosts[at].Slots += host.Slots
		case len(hosts) == jobs.MaxRanks:
			return nil, &jobs.Fault{Place: path, Message: fmt.Sprintf("names more than %d hosts; use fewer", jobs.MaxRanks)}
		default:
			hosts = append(hosts, host)
		}
	}
	if hosts = slices.DeleteFunc(hosts, func(h Host) bool { return h.Slots == 0 }); len(hosts)+len(faults) == 0 {
		return nil, &jobs.Fault{Place: path, Message: "has no host with a slot; add a line such as node1 slots=4"}
	}
	return hosts, jobs.Join(faults...)
}

var (
	// Neither part may start with a dash, which ssh would take for an option.
	validName = regexp.MustCompile(`^(\w[\w.$@-]*@)?(\w[\w.-]*|[0-9A-Fa-f]*:[0-9A-Fa-f:.]+)$`)
	spaced    = regexp.MustCompile(`\s*=\s*|\s*:\s*(\d+\s*$)`)
	bracketed = regexp.MustCompile(`^(.*@)?\[(.*)\](:.*)?$`)
)

func parseLine(line string) (h Host, err error) {
	line, _, _ = strings.Cut(line, "#")
	withoutSpaces := func(s string) string { return strings.Join(strings.Fields(s), "") }
	words := strings.Fields(spaced.ReplaceAllStringFunc(line, withoutSpaces))
	if len(words) == 0 {
		return h, nil
	}
	name, count := splitCount(words[0])
	settings := map[string]string{"slots": count}
	for _, word := range words[1:] {
		key, value, ok := strings.Cut(word, "=")
		switch key = strings.ReplaceAll(strings.ToLower(key), "-", "_"); {
		case !ok:
			key, value = "slots", word
		case key == "cpu" || key == "count" || key == "slot":
			key = "slots"
		case key == "username":
			key = "user"
		}
		known := slices.Contains([]string{"slots", "max_slots", "user", "ifhn", "binding"}, key)
		if !known || settings[key] != "" || value == "" {
			return h, fmt.Errorf("cannot use %.40q; "+
				"write one host to a line, as HOST slots=4 or HOST:4, and put ports and keys in ssh's config", word)
		}
		settings[key] = value
	}
	h.Name = name
	if settings["user"] != "" {
		h.Name = settings["user"] + "@" + name
	}
	if !validName.MatchString(h.Name) {
		return h, fmt.Errorf("%.60q is not the name or address of a host; write one such as node1 or me@node1.example.org",
			h.Name)
	}
	slots := cmp.Or(settings["slots"], settings["max_slots"], "1")
	if h.Slots, err = strconv.Atoi(slots); err != nil || h.Slots < 0 || h.Slots > jobs.MaxRanks {
		return h, fmt.Errorf("%.40q is not a number of slots from 0 to %d; "+
			"write one host to a line, as HOST slots=4 or HOST:4", slots, jobs.MaxRanks)
	}
	return h, nil
}

// splitCount takes MPICH's count off a name. An IPv6 address needs brackets for one.
func splitCount(word string) (name, count string) {
	if parts := bracketed.FindStringSubmatch(word); parts != nil {
		return parts[1] + parts[2], strings.TrimPrefix(parts[3], ":")
	}
	if _, err := netip.ParseAddr(word[strings.LastIndex(word, "@")+1:]); err == nil {
		return word, ""
	}
	name, count, _ = strings.Cut(word, ":")
	return name, count
}

// Distribute returns how many of so many ranks each host gets. Slots are filled in
// order; past them all, the hosts take more in proportion.
func Distribute(hosts []Host, ranks int) []int {
	counts, slots := make([]int, len(hosts)), Slots(hosts)
	rest := ranks % slots
	for i, h := range hosts {
		counts[i] = ranks/slots*h.Slots + min(rest, h.Slots)
		rest -= min(rest, h.Slots)
	}
	return counts
}

// Slots returns the number of all hosts' slots.
func Slots(hosts []Host) (n int) {
	for _, h := range hosts {
		n += h.Slots
	}
	return n
}
