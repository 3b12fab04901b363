package main

import (
	"context"
	"flag"
	"io"

	"github.com/carlemanlab/carlemanlab"
	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

func withLab(act func(ctx context.Context, l *lab.Lab, operands []string) error) action {
	return func(ctx context.Context, operands []string, out io.Writer) error {
		l, err := lab.Open(".", carlemanlab.Source, out)
		if err != nil {
			return err
		}
		return act(ctx, l, operands)
	}
}

func labCommand(flags *flag.FlagSet) action {
	var server lab.Server
	flags.BoolVar(&server.NoBrowser, "no-browser", false, "print the address, and open no browser")
	count(flags, &server.Port, "port", "the first `PORT` to try (default 8888)")
	flags.StringVar(&server.IP, "ip", "", "the `ADDRESS` to listen on (default 127.0.0.1); the token stays on")
	setupOnly := flags.Bool("setup-only", false, "install what is missing, and stop")
	return withLab(func(ctx context.Context, l *lab.Lab, _ []string) error {
		if *setupOnly {
			return l.Setup(ctx)
		}
		return l.Serve(ctx, server)
	})
}

func runCommand(flags *flag.FlagSet) action {
	save := flags.Bool("save", false, "write the outputs back into the notebooks that changed")
	solutions := flags.Bool("solutions", false, "also check that each exercise fails as it stands, and passes when solved")
	return withLab(func(ctx context.Context, l *lab.Lab, notebooks []string) error {
		if *solutions {
			return l.RunSolutions(ctx, notebooks, *save)
		}
		return l.Run(ctx, notebooks, *save)
	})
}

func doctorCommand(*flag.FlagSet) action {
	return withLab(func(ctx context.Context, l *lab.Lab, _ []string) error { return l.Doctor(ctx) })
}
