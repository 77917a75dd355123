// Command lsqp solves sparse nonlinear programs from model files, on its own or
// as the solver behind AMPL, Pyomo or JuMP.
//
//	lsqp model.nl [option=value...]
//	lsqp STUB -AMPL [option=value...]
//
// Run "lsqp --help" for the rest.
package main

import (
	"os"

	"github.com/lsqp/lsqp/cmd/lsqp/internal/app"
	_ "github.com/lsqp/lsqp/cmd/lsqp/internal/heap/early"
)

func main() {
	os.Exit(app.Main(os.Args))
}
