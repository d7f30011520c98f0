package ipm

import (
	"os"
	"strconv"
	"strings"
)

var knobs = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Fields(os.Getenv("KNOBS")) {
		k, v, _ := strings.Cut(kv, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

func knob(name string, def float64) float64 {
	if v, ok := knobs[name]; ok {
		return v
	}
	return def
}

// Knob is a tuning constant under trial.
func Knob(name string, def float64) float64 { return knob(name, def) }
