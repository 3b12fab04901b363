//go:build (!amd64 && !arm64) || purego

package kernel

func engines() []engine { return []engine{portable} }
