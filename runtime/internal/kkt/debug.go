package kkt

import (
	"fmt"
	"os"
)

var debug = os.Getenv("KKTDEBUG") != ""

func (s *System) trace(in Inertia, ok bool) {
	if debug {
		w := 0
		for _, st := range s.strategies[s.rung].sweep.stages {
			w = max(w, st.size)
		}
		fmt.Printf("      rung %d front %d %v %v\n", s.rung, w, in, ok)
	}
}
