package basis_test

import (
	"fmt"
	"log"

	"github.com/carlemanlab/carlemanlab/carleman/basis"
)

func ExampleNew() {
	psi, err := basis.New(0, 0.5, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("first row of the derivative matrix: %.3f\n", psi.Inner(0, 1).RawRowView(0))
	// Output: first row of the derivative matrix: [1.000 7.101 2.662]
}
