package ocp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/runtime/ocp/internal/cart"
)

// Package cart holds the model Cart, and the NewCartSolver that "irrgen gen" wrote for it.
func Example() {
	solver, err := cart.NewCartSolver(ocp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sol, err := solver.Solve(context.Background(), cart.Cart{}.Defaults())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, cost %.3f, position after 2 s %.2f\n", sol.Status, sol.Cost, sol.State(2).Position)
	// Output: optimal, cost 1.732, position after 2 s 0.35
}

// A control loop goes on with its last plan when a step fails.
func ExampleSolver_Resolve() {
	const period = 0.5
	solver, err := cart.NewCartSolver(ocp.Options{Intervals: 20, Hold: ocp.ConstantHold})
	if err != nil {
		log.Fatal(err)
	}
	model := cart.Cart{}.Defaults()
	x := model.Start
	for step := range 4 {
		if model.Start = x; step == 2 {
			model.Start.Speed = math.NaN() // the sensor drops out
		}
		sol, _ := solver.Resolve(context.Background(), model, period)
		plan, age, ok := solver.Plan()
		if !ok {
			log.Fatal("no input")
		}
		force := plan.Input(plan.T0 + age).Force
		x = cart.State{Position: x.Position + period*(x.Speed+period*force/2), Speed: x.Speed + period*force}
		fmt.Printf("%s: plan from %.1f s ago\n", sol.Status, age)
	}
	// Output:
	// optimal: plan from 0.0 s ago
	// optimal: plan from 0.0 s ago
	// invalid_data: plan from 0.5 s ago
	// optimal: plan from 0.0 s ago
}

// With no active limit the cart is a linear-quadratic regulator, whose gain is −(1, √3).
func ExampleSolver_Gain() {
	solver, err := cart.NewCartSolver(ocp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := solver.Solve(context.Background(), cart.Cart{}.Defaults()); err != nil {
		log.Fatal(err)
	}
	gain, err := solver.Gain()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", gain)
	// Output: [[-1.00 -1.73]]
}

func ExampleSolver_Sensitivity() {
	solver, err := cart.NewCartSolver(ocp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sol, err := solver.Solve(context.Background(), cart.Cart{}.Defaults())
	if err != nil {
		log.Fatal(err)
	}
	d, err := solver.Sensitivity("Start.Position")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("each metre adds %.2f to the cost, and %.2f m to the position at 2 s\n", d.Cost, sol.StateChange(d, 2).Position)
	// Output: each metre adds 3.46 to the cost, and 0.35 m to the position at 2 s
}

func ExampleError() {
	solver, err := cart.NewCartSolver(ocp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	model := cart.Cart{}.Defaults()
	model.MaxForce = -1
	_, err = solver.Solve(context.Background(), model)

	fmt.Println(errors.Is(err, ocp.Infeasible))
	if failure, ok := errors.AsType[*ocp.Error](err); ok {
		fmt.Println(failure.Findings[0].Kind, failure.Findings[0].Causes[0].Source.Text)
	}
	// Output:
	// true
	// crossed_limits c.Between(p.U.Force, -m.MaxForce, m.MaxForce)
}

func ExampleTable1D() {
	wind, err := ocp.NewTable1D([]float64{0, 100, 300}, []float64{2, 6, 8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f %.2f\n", wind.At(100), wind.At(200), wind.At(400))
	// Output: 6.00 7.75 8.00
}

func ExampleCSV_Columns() {
	file, err := ocp.ReadCSV(strings.NewReader("Run 7\n\nTime (s);Speed (m/s);Remarks\n0;0;\n0,5;12,25;wheel spin\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(file.Columns("time", "speed"))
	// Output: [[0 0.5] [0 12.25]] <nil>
}
