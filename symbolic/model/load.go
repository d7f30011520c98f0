package model

import (
	"context"
	"errors"
)

// Config says which model to read. The zero value serves one in the current directory.
type Config struct {
	Dir        string   // holds the model's package
	Type       string   // names the model; needed only where the package has several outermost ones
	BuildFlags []string // for the go command
}

// Load reads a model.
func Load(ctx context.Context, cfg Config) (*Model, error) { return nil, errors.ErrUnsupported }
