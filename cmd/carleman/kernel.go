package main

import (
	"context"
	"errors"
	"flag"
	"strings"

	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

func kernelCommand(flags *flag.FlagSet) action {
	var prefix string
	const usage = "use `DIR`/share/jupyter, for a virtual environment or all users, and not your own Jupyter folder"
	flags.Func("prefix", usage, func(dir string) error {
		if dir == "" { // an unset shell variable, most likely
			return errors.New("give a folder")
		}
		prefix = dir
		return nil
	})
	return withLab(func(ctx context.Context, l *lab.Lab, operands []string) error {
		switch strings.Join(operands, " ") {
		case "install":
			return l.InstallKernel(ctx, prefix)
		case "uninstall":
			return l.UninstallKernel(prefix)
		}
		return usagef("write carleman kernel install, or carleman kernel uninstall")
	})
}
