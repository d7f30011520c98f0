package codegen_test

import (
	"context"
	"fmt"
	"log"

	"github.com/irrgen/irrgen/codegen"
)

func ExampleGenerate() {
	out, err := codegen.Generate(context.Background(), codegen.Config{Dir: "../examples/goddard"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(out.New.Ident)
	for _, f := range out.Files { // out.Write() would put them beside the model
		fmt.Println(f.Name)
	}
	// Output:
	// NewRocketSolver
	// rocket_irrgen.go
	// rocket_irrgen_amd64.go
	// rocket_irrgen_amd64.s
	// rocket_irrgen_kernels.go
}
