package folder_test

import (
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/pincer/pincer/jobs/folder"
)

func ExampleFolder_Commit() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	files, err := folder.Open(dir)
	if err != nil {
		log.Fatal(err)
	}
	defer files.Close()
	_, err = files.File("result")
	_, before := os.Stat(files.Path("result"))
	err = errors.Join(err, files.Commit("result"))
	_, after := os.Stat(files.Path("result"))
	fmt.Println(os.IsNotExist(before), err, after)
	// Output: true <nil> <nil>
}
