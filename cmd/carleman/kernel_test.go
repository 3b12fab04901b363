package main

import "testing"

func TestTheKernelCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("JUPYTER_DATA_DIR", t.TempDir())
	expect(t, "kernel --help", 0, "install|uninstall", "--prefix DIR")
	for _, line := range []string{"kernel", "kernel remove", "kernel install here"} {
		expect(t, line, 2, "carleman kernel install")
	}
	expect(t, "kernel install --prefix=", 2, "give a folder")
	expect(t, "kernel uninstall --prefix here", 0, "no kernel of ours", "here/share/jupyter")
}
