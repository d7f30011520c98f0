package solfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/irrgen/irrgen/runtime/internal/suggest"
)

// Number is a float64 that JSON can always hold: NaN and ±Inf are written as null, which is read as NaN.
type Number float64

func appendNumber(dst []byte, v float64) []byte {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return append(dst, "null"...)
	}
	return strconv.AppendFloat(dst, v, 'g', -1, 64)
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(n)), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*n = Number(math.NaN())
		return nil
	}
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return fmt.Errorf("found %s where a number belongs", suggest.Clip(string(text)))
	}
	*n = Number(v)
	return nil
}

// Series is an array of Numbers.
type Series []float64

// MarshalJSON implements json.Marshaler.
func (s Series) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, v := range s {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendNumber(text, v)
	}
	return append(text, ']'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Series) UnmarshalJSON(text []byte) error {
	if text[0] != '[' {
		return fmt.Errorf("found %s where an array of numbers belongs", suggest.Clip(string(text)))
	}
	*s = nil
	items := bytes.TrimSpace(text[1 : len(text)-1])
	if len(items) == 0 {
		return nil
	}
	*s = make(Series, 0, 1+bytes.Count(items, []byte{','}))
	for item := range bytes.SplitSeq(items, []byte{','}) {
		var n Number
		if err := n.UnmarshalJSON(bytes.TrimSpace(item)); err != nil {
			return err
		}
		*s = append(*s, float64(n))
	}
	return nil
}

// Named is a JSON object that keeps the order of its keys.
type Named[T any] struct {
	Names  []string
	Values []T
}

// Add appends a key and its value.
func (n *Named[T]) Add(name string, value T) {
	n.Names, n.Values = append(n.Names, name), append(n.Values, value)
}

// MarshalJSON implements json.Marshaler.
func (n Named[T]) MarshalJSON() ([]byte, error) {
	text := bytes.NewBufferString("{")
	out := json.NewEncoder(text)
	for i, name := range n.Names {
		if i > 0 {
			text.WriteByte(',')
		}
		if err := out.Encode(name); err != nil {
			return nil, err
		}
		text.WriteByte(':')
		if err := out.Encode(n.Values[i]); err != nil {
			return nil, err
		}
	}
	text.WriteByte('}')
	return text.Bytes(), nil
}

// UnmarshalJSON implements json.Unmarshaler. It refuses a key that occurs twice.
func (n *Named[T]) UnmarshalJSON(text []byte) error {
	*n = Named[T]{}
	in := json.NewDecoder(bytes.NewReader(text))
	if open, err := in.Token(); err != nil || open != json.Delim('{') {
		return fmt.Errorf("found %s where an object belongs", suggest.Clip(string(text)))
	}
	seen := map[string]bool{}
	for in.More() {
		key, err := in.Token()
		if err != nil {
			return err
		}
		name, _ := key.(string)
		if seen[name] {
			return fmt.Errorf("%q is given twice; remove one", suggest.Clip(name))
		}
		seen[name] = true
		var value T
		if err := in.Decode(&value); err != nil {
			return fmt.Errorf("%s: %w", suggest.Clip(name), err)
		}
		n.Add(name, value)
	}
	return nil
}
