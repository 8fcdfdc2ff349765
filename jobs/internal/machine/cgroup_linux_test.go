package machine

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// A host has one version of cgroups for memory, so here both are laid out in a folder.
func TestTheLimitsAboveAGroupAreFound(t *testing.T) {
	const version1Mount, version2Mount = " rw - cgroup cgroup rw,memory", " rw shared:9 - cgroup2 cgroup2 rw"
	for name, c := range map[string]struct {
		membership, root, mount string
		files                   map[string]string
		want                    []float64
	}{
		"version 1": {"5:cpu:/\n4:memory:/job/step\n0::/\n", "/", version1Mount, map[string]string{
			"job/step/memory.limit_in_bytes": "9223372036854771712\n", "job/memory.limit_in_bytes": "1000\n",
			"job/memory.stat": "rss 1\ntotal_cache 500\ntotal_rss 100\ntotal_shmem 20\n",
		}, []float64{880}},
		"version 1 in a container": {"4:memory:/docker/1/job\n", "/docker/1", version1Mount, map[string]string{
			"job/memory.limit_in_bytes": "1000\n", "memory.limit_in_bytes": "2000\n",
		}, []float64{1000, 2000}},
		"version 2": {"0::/job/step/task\n", "/", version2Mount, map[string]string{
			"job/step/task/memory.max": "max\n", "job/step/memory.max": "700\n", "job/memory.max": "1000\n",
			"job/memory.stat": "anon 400\nfile 500\nanon_thp 7\n",
		}, []float64{700, 600}},
	} {
		top := t.TempDir()
		for file, text := range c.files {
			path := filepath.Join(top, file)
			if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
				t.Fatal("cannot write", path)
			}
		}
		mounts := "30 29 0:30 / /cpu rw - cgroup cgroup rw,cpu\n31 29 0:31 " + c.root + " " + top + c.mount + "\n"
		var got []float64
		for _, g := range findGroups(c.membership, mounts) {
			for _, limit := range g.limits("host") {
				got = append(got, limit.Available)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v are available, not %v", name, got, c.want)
		}
	}
}
