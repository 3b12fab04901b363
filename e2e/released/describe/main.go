// Command describe prints all that the library reads from the files in a folder, so that two releases can be
// compared by their output. A file whose name begins with "c-" is a result, and any other holds measurements.
//
// It is a single file, which go run can build inside the checkout of any release.
package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("describe: name one folder")
	}
	entries, err := os.ReadDir(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for _, entry := range entries {
		describe := describeData
		if strings.HasPrefix(entry.Name(), "c-") {
			describe = describeResult
		}
		err = describe(filepath.Join(os.Args[1], entry.Name()))
		if err != nil {
			log.Fatal(err)
		}
	}
}

func describeData(path string) error {
	var given datafile.Given
	if strings.HasSuffix(path, "sv") {
		given.P = 2 // a table does not hold p
	}
	d, err := datafile.Read(path, given)
	if err != nil {
		return err
	}
	name := filepath.Base(path)
	fmt.Println(name, "z:", d.Z, "diffusivity:", d.Diffusivity)
	describeArray(name+" x", d.X)
	describeArray(name+" y", d.Y)
	describeArray(name+" t", d.T)
	for face := range d.Z {
		describeArray(fmt.Sprint(name, " f", face), mat.DenseCopyOf(d.F[face]).RawMatrix().Data)
		describeArray(fmt.Sprint(name, " g", face), mat.DenseCopyOf(d.G[face]).RawMatrix().Data)
	}
	describeField(name+" p", d.P)
	return nil
}

func describeResult(path string) error {
	result, err := datafile.ReadResult(path)
	if err != nil {
		return err
	}
	name := filepath.Base(path)
	fmt.Println(name, "stage:", result.Stage, "stop:", result.Stop)
	describeField(name+" c", result.C)
	if result.SD != nil {
		describeField(name+" sd", result.SD)
	}
	return nil
}

func describeField(name string, field *carleman.Field) {
	for _, axis := range field.Axes {
		describeArray(name+" axis "+axis.Name, axis.Nodes)
	}
	describeArray(name, field.Values)
}

// describeArray prints the ends for a reader, and a hash that changes with any digit of any value.
func describeArray(name string, values []float64) {
	if len(values) == 0 {
		return
	}
	hash := sha256.Sum256(fmt.Append(nil, values))
	fmt.Printf("%s: %d values, %g … %g, hash %.8x\n", name, len(values), values[0], values[len(values)-1], hash)
}
