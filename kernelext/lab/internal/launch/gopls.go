package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// runGopls becomes the real gopls, so that GoNB can stop it as usual, with a relay on its standard
// input and output. The relay listens on the socket to which GoNB connects, and mends what GoNB sends.
func runGopls(args []string) error {
	program := os.Getenv(goplsVariable)
	if len(args) != 2 || args[0] != "-listen" || !strings.HasPrefix(args[1], "unix;") {
		return become(program, args...)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := exec.Command(self, strings.TrimPrefix(args[1], "unix;"))
	cmd.Args[0] = "relay"
	requests, requestsEnd, err := os.Pipe()
	if err != nil {
		return err
	}
	answersEnd, answers, err := os.Pipe()
	if err != nil {
		return err
	}
	cmd.Stdin = answersEnd
	cmd.Stdout = requestsEnd
	err = errors.Join(cmd.Start(), unix.Dup2(int(requests.Fd()), unix.Stdin), unix.Dup2(int(answers.Fd()), unix.Stdout))
	if err != nil {
		return err
	}
	return become(program, "serve")
}

// runRelay ends when GoNB or gopls does. The socket is in the folder of the cells.
func runRelay(socket string) error {
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return err
	}
	ended := make(chan error, 2)
	clients := make(chan net.Conn, 1)
	go func() {
		client, err := listener.Accept()
		if err == nil {
			clients <- client
			err = relay(os.Stdout, client, filepath.Dir(socket))
		}
		ended <- err
	}()
	go func() {
		answers := bufio.NewReader(os.Stdin)
		_, err := answers.Peek(1) // gopls may end before GoNB connects
		if err == nil {
			_, err = io.Copy(<-clients, answers)
		}
		ended <- err
	}()
	return <-ended
}

// relay copies messages of the language server protocol: a header with the length, and a JSON body.
func relay(server io.Writer, client io.Reader, dir string) error {
	in := textproto.NewReader(bufio.NewReader(client))
	for {
		header, err := in.ReadMIMEHeader()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		length, err := strconv.ParseUint(header.Get("Content-Length"), 10, 31)
		if err != nil {
			return err
		}
		body := make([]byte, length)
		_, err = io.ReadFull(in.R, body)
		if err != nil {
			return err
		}
		body = mend(body, dir)
		_, err = fmt.Fprintf(server, "Content-Length: %d\r\n\r\n%s", len(body), body)
		if err != nil {
			return err
		}
	}
}
