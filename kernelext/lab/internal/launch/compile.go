package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// runGo is the go command, with a hint after the messages of a cell that does not compile.
func runGo(args []string) error {
	program := os.Getenv(goVariable)
	dir := os.Getenv("GONB_TMP_DIR")
	file := cellFile(dir, args)
	if file == "" {
		return become(program, args...)
	}
	var messages bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stdout = os.Stdout
	cmd.Stderr = io.MultiWriter(os.Stderr, &messages)
	err := cmd.Run()

	past := history(filepath.Join(dir, "locals.txt"))
	defer past.record(file)
	failure, failed := errors.AsType[*exec.ExitError](err)
	if !failed {
		return err
	}
	text := hint(messages.String(), past.locals(), exportedFunctions(os.Getenv(kernelextVariable)))
	if text != "" {
		fmt.Fprintln(os.Stderr, text)
	}
	return exitStatus(max(1, failure.ExitCode()))
}

// cellFile returns the file that GoNB has written in dir, if args are its command to compile a cell.
func cellFile(dir string, args []string) string {
	switch {
	case len(args) >= 3 && args[0] == "build" && args[1] == "-o" && filepath.Dir(args[2]) == dir:
		return filepath.Join(dir, "main.go")
	case len(args) >= 4 && args[0] == "test" && args[1] == "-c" && filepath.Dir(args[3]) == dir:
		return filepath.Join(dir, "main_test.go")
	}
	return ""
}

// exitStatus is the failure of a program that has already said why.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }
