// Command gen writes the kernels of packages vector and approx from their descriptions.
//
// describe.go is the language of the descriptions. portable.go, assembly.go and
// translate.go translate it. The other files are the kernels, a family to a file;
// those named approx_*.go only make guesses.
package main

//go:generate go run .

import (
	"log"
	"maps"
	"os"
	"path/filepath"
)

// A family is a group of kernels that share generated files.
type family struct {
	name     string
	describe func() []*kernel
}

// A destination is the name of a package that kernels are written to.
type destination string

const (
	rigorous    destination = "vector"
	approximate destination = "approx"
)

// path returns that of a file in the package, from this folder.
func (d destination) path(name string) string { return filepath.Join("..", "arith", string(d), name) }

var families = map[destination][]family{
	rigorous: {
		{"arithmetic", arithmetic}, {"elementary", elementary}, {"circular", circular}, {"stencil", stencil},
		{"relax", relax}, {"certify", certify}, {"dot", dot}, {"combine", combine},
	},
	approximate: {{"cycle", cycle}, {"coarsen", coarsen}, {"iterate", iterate}, {"combine", approximateCombine}},
}

func main() {
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(name, text, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the text of each generated file by its path.
func generate() (map[string][]byte, error) {
	product, err := productFile()
	if err != nil {
		return nil, err
	}
	list, err := listFile()
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{rigorous.path("zproduct_amd64.s"): product,
		filepath.Join("..", "arith", "zlist_test.go"): list}
	for to := range families {
		more, err := to.generate()
		if err != nil {
			return nil, err
		}
		maps.Copy(files, more)
	}
	return files, nil
}

func (d destination) generate() (map[string][]byte, error) {
	files := map[string][]byte{}
	var all []*kernel
	var err error
	for _, f := range families[d] {
		kernels := f.describe()
		all = append(all, kernels...)
		if files[d.path("z"+f.name+".go")], err = d.portableFile(kernels); err != nil {
			return nil, err
		}
		if files[d.path("z"+f.name+"_amd64.s")], err = assemblyFile(f.name, kernels); err != nil {
			return nil, err
		}
	}
	for name, write := range map[string]func([]*kernel) ([]byte, error){
		"zstubs_amd64.go": d.stubsFile, "zstubs_other.go": d.absentFile,
	} {
		if files[d.path(name)], err = write(all); err != nil {
			return nil, err
		}
	}
	return files, nil
}
