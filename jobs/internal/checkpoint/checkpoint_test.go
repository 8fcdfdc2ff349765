package checkpoint

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

var header = Header{"abc", State{Bytes: 7, Exists: true}}

func sealed(t testing.TB) []byte {
	file, err := os.Create(filepath.Join(t.TempDir(), "checkpoint"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err = file.WriteAt([]byte("payload"), PayloadStart); err == nil {
		err = Seal(file, header)
	}
	data, readErr := os.ReadFile(file.Name())
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	return data
}

func verify(data []byte) (Header, error) { return Verify(bytes.NewReader(data), int64(len(data))) }

func TestAnyChangedOrMissingByteIsNoticed(t *testing.T) {
	data := sealed(t)
	if h, err := verify(data); h != header || err != nil {
		t.Fatal(h, err)
	}
	for at := range data {
		changed := slices.Clone(data)
		changed[at] ^= 1
		for _, damaged := range [][]byte{changed, data[:at], slices.Insert(slices.Clone(data), at, 0)} {
			if _, err := verify(damaged); err == nil {
				t.Fatalf("damage at byte %d passes", at)
			}
		}
	}
}

func FuzzVerify(f *testing.F) {
	good := sealed(f)
	f.Add(good)
	f.Add(good[:PayloadStart+3])
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := verify(data); (err == nil) != bytes.Equal(data, good) {
			t.Error(err)
		}
	})
}
