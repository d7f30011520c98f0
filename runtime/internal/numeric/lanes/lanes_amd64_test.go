//go:build !purego

package lanes

import "testing"

func TestAVX2InterpreterComputesWhatWasBuilt(t *testing.T) {
	if !hasAVX2 {
		t.Skip("no AVX2")
	}
	checkInterpreter(t, runAVX2, true)
	checkFans(t, runAVX2)
}
