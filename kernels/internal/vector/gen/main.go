// Command gen writes the kernels of package vector from their descriptions.
//
// describe.go is the language of the descriptions. portable.go and assembly.go
// translate it, and the other files are the kernels, a family to a file.
package main

import (
	"log"
	"os"
)

// A family is a group of kernels that share generated files.
type family struct {
	name     string
	describe func() []*kernel
}

var families = []family{
	{"arithmetic", arithmetic},
	{"elementary", elementary},
	{"stencil", stencil},
	{"relax", relax},
	{"cycle", cycle},
	{"coarsen", coarsen},
	{"iterate", iterate},
	{"certify", certify},
	{"dot", dot},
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

// generate returns the text of each generated file by its name.
func generate() (map[string][]byte, error) {
	files := map[string][]byte{}
	var all []*kernel
	var err error
	for _, f := range families {
		kernels := f.describe()
		all = append(all, kernels...)
		if files["z"+f.name+".go"], err = portableFile(kernels); err != nil {
			return nil, err
		}
		if files["z"+f.name+"_amd64.s"], err = assemblyFile(f.name, kernels); err != nil {
			return nil, err
		}
	}
	for name, write := range map[string]func([]*kernel) ([]byte, error){
		"zstubs_amd64.go": stubsFile, "zstubs_other.go": absentFile, "zlist_test.go": listFile,
	} {
		if files[name], err = write(all); err != nil {
			return nil, err
		}
	}
	files["zproduct_amd64.s"], err = productFile()
	return files, err
}
