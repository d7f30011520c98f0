//go:build purego

package acceptance

const suiteTags = "acceptance,purego"
