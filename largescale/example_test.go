package largescale_test

import (
	"fmt"
	"log"

	"github.com/lsqp/lsqp/largescale"
)

func ExampleNew() {
	problem, start, err := largescale.New("lukvle1", 50_000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.NumVariables, "variables and", problem.NumRows, "rows, from", start[:4])
	// Output: 50000 variables and 49998 rows, from [-1.2 1 -1.2 1]
}
