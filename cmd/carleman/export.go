package main

import (
	"context"
	"flag"

	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

func exportCommand(flags *flag.FlagSet) action {
	dir := flags.String("out", "", "write the site to `DIR`; other files there are left alone")
	return withLab(func(ctx context.Context, l *lab.Lab, notebooks []string) error {
		if *dir == "" {
			return usagef("give the site's folder with --out DIR")
		}
		return l.Export(ctx, *dir, notebooks)
	})
}
