//go:build !amd64 || purego

package peak

func widest() loop { return portable }
