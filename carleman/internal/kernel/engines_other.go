//go:build (!amd64 && !arm64) || purego

package kernel

func engines() []engine { return []engine{portable} }

func tile(*tileArgs, int, int) { panic("kernel: the portable engine has no tile") }
