// Command carleman reconstructs the coefficient c in u_t = DΔu + cu from
// measurements on two faces, and opens the course in JupyterLab.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

// command declares its flags, and returns what to do once they are parsed.
type command struct {
	name, operands, summary string
	declare                 func(*flag.FlagSet) action
}

type action func(ctx context.Context, operands []string, out io.Writer) error

var commands = []command{
	{"lab", "", "set up JupyterLab in a private folder, and open the course", labCommand},
	{"kernel", "install|uninstall", "add the kernel to your own Jupyter or VS Code, or remove it", kernelCommand},
	{"run", "[NOTEBOOK...]", "execute notebooks headless (the whole course by default)", runCommand},
	{"export", "[NOTEBOOK...]", "write notebooks as a static site (the whole course by default)", exportCommand},
	{"simulate", "", "write simulated measurements", simulateCommand},
	{"reconstruct", "DATA", "recover c from a .npz or .mat file, a table or a workbook", reconstructCommand},
	{"figures", "", "write the paper's figures, or check a folder of them", figuresCommand},
	{"doctor", "", "say what the notebooks need, and how to get it", doctorCommand},
}

// usageError is a mistake on the command line, which exits with 2.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt kills at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, out, errOut io.Writer) (status int) {
	err := dispatch(ctx, args, out)
	if err != nil {
		say(errOut, "carleman:", messageOf(err))
	}
	return statusOf(err)
}

func statusOf(err error) int {
	switch {
	case err == nil:
		return 0
	case isA[usageError](err):
		return 2
	case isA[*refine.WorseError](err):
		return 3
	case errors.Is(err, context.Canceled):
		return 130
	}
	return 1
}

func messageOf(err error) string {
	if errors.Is(err, context.Canceled) {
		return "interrupted"
	}
	return strings.NewReplacer("carleman: ", "", "cauchy: ", "").Replace(err.Error())
}

func say(out io.Writer, values ...any) { _, _ = fmt.Fprintln(out, values...) }

func overview() string {
	text := "Carleman Lab recovers c in u_t = DΔu + cu from measurements on two faces.\n\nUsage: carleman COMMAND [flags]\n\n"
	for _, c := range commands {
		text += fmt.Sprintf("  %-12s %s\n", c.name, c.summary)
	}
	return text + "\ncarleman COMMAND --help lists a command's flags, and carleman --version prints the release."
}

func dispatch(ctx context.Context, args []string, out io.Writer) error {
	if len(args) == 0 {
		return usagef("name a command\n\n%s", overview())
	}
	switch strings.TrimLeft(args[0], "-") {
	case "help", "h":
		if len(args) > 1 {
			return dispatch(ctx, []string{args[1], "--help"}, out)
		}
		say(out, overview())
		return nil
	case "version", "v":
		say(out, "carleman", carleman.Version, runtime.Version(), runtime.GOOS+"/"+runtime.GOARCH)
		return nil
	}
	for _, c := range commands {
		if c.name == args[0] {
			return c.run(ctx, args[1:], out)
		}
	}
	return usagef("there is no command %q\n\n%s", args[0], overview())
}

func (c command) run(ctx context.Context, args []string, out io.Writer) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.declare(flags)
	wantsJSON := flags.Lookup("json") != nil && asksForJSON(args)
	var operands []string
	// Flags may follow operands, which package flag alone does not allow.
	for {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			say(out, c.help(flags))
			return nil
		} else if err != nil {
			err = usagef("%w: see carleman %s --help", err, c.name)
			if wantsJSON {
				_ = newReport().print(out, err)
			}
			return err
		}
		if flags.NArg() == 0 {
			break
		}
		operands, args = append(operands, flags.Arg(0)), flags.Args()[1:]
	}
	if c.operands == "" && len(operands) > 0 {
		return usagef("%s takes flags only, not %q: see carleman %[1]s --help", c.name, operands[0])
	}
	return act(ctx, operands, out)
}

func (c command) help(flags *flag.FlagSet) string {
	text := fmt.Sprintf("Usage: carleman %s [flags]\n\n%s.\n", strings.TrimSpace(c.name+" "+c.operands), strings.ToUpper(c.summary[:1])+c.summary[1:])
	flags.VisitAll(func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		text += fmt.Sprintf("\n  --%-22s %s", f.Name+" "+value, usage)
	})
	return text
}
