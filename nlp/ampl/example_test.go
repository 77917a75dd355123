package ampl_test

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"github.com/lsqp/lsqp/nlp/ampl"
	"github.com/lsqp/lsqp/nlp/expr"
)

func ExampleReadFile() {
	model, err := ampl.ReadFile("testdata/tour.nl", ampl.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Problem.NumVariables, "variables and", model.Problem.NumRows, "rows, from", model.Start)
	fmt.Println(model.Notes[0])
	// Output:
	// 3 variables and 5 rows, from [1 0 3]
	// The model has 2 objectives; only the first is used.
}

// A model built in Go can be handed to any solver that reads .nl files.
func ExampleWrite() {
	m := expr.NewModel()
	x := m.BoundedVariable(2, 1, 5)
	m.Minimize(x.Mul(expr.Log(x)))
	problem, err := m.Problem()
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := ampl.Write(&file, problem, m.Start()); err != nil {
		log.Fatal(err)
	}

	again, err := ampl.Parse(file.Bytes(), ampl.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(again.Problem.Lower, again.Start, again.Problem.Upper)
	// Output: [1] [2] [5]
}

func ExampleWriteSolution() {
	solution := ampl.Solution{Message: "optimal", X: []float64{0.5}}
	if err := ampl.WriteSolution(os.Stdout, nil, solution); err != nil {
		log.Fatal(err)
	}
	// Output:
	// optimal
	//
	// Options
	// 3
	// 1
	// 1
	// 0
	// 0
	// 0
	// 1
	// 1
	// 0.5
	// objno 0 0
}
