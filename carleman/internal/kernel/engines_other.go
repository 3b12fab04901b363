//go:build !amd64 || purego

package kernel

func engines() []engine { return []engine{portable} }
