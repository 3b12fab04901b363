package datafile_test

import (
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
)

func ExampleRead() {
	data, err := datafile.Read("../../data/sample.csv", datafile.Given{P: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data)
	// Output: f and g on z = -1 and z = 1, at 21 positions and 101 times up to t = 0.5
}
