package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab"
	"github.com/carlemanlab/carlemanlab/kernelext/lab"
)

// driver runs cells on the kernel, and prints all the output of each. It interrupts a cell that shows a notice.
const driver = `
import json, sys
from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name="gonb")
outputs = []

def hear(message):
    content = message["content"]
    text = content.get("text", "") + content.get("data", {}).get("text/html", "") + content.get("evalue", "")
    outputs[-1] += text
    if "Computing var" in text:
        manager.interrupt_kernel()

try:
    for code in json.loads(sys.argv[1]):
        outputs.append("")
        client.execute_interactive(code, timeout=300, output_hook=hear, stop_on_error=False)
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
print(json.dumps(outputs))
`

func TestKeepOnTheKernel(t *testing.T) {
	long(t)
	const area = `func (s square) area() int { return %d * s.Side }`
	const show = "%%\nfmt.Println(\"value\", quick)"
	// The folder in the source makes the step new to the store.
	steps := fmt.Sprintf(`import . "github.com/carlemanlab/carlemanlab/kernelext"
var Side = 3
type square struct{ Side int }
type shape interface{ area() int }
func measure(_ context.Context, s shape) (int, error) {
	fmt.Println("ran")
	_ = %q
	return s.area() + square{Side: 0}.Side, nil
}
func endless(context.Context, int) (int, error) { time.Sleep(time.Hour); return 0, nil }
var quick = Keep(measure, shape(square{Side: Side}))
`, t.TempDir())
	cells := []string{
		steps + fmt.Sprintf(area, 2) + "\n" + show,
		"var big = Keep(\n\tendless, 1)",
		show,
		"%rm big",
		show,
		fmt.Sprintf(area, 5) + "\n" + show,
	}
	l := must(lab.Open(root, carlemanlab.Source, os.Stderr))
	check(l.Setup(t.Context()))
	cmd := l.Python(t.Context(), "-c", driver, string(must(json.Marshal(cells))))
	var outputs []string
	check(json.Unmarshal(must(cmd.Output()), &outputs))

	for _, i := range []int{1, 2} {
		contains(t, outputs[i], `<div class="carleman-progress">Computing var big.`,
			"Interrupted while computing var big.", "%rm big")
	}
	for i, want := range map[int]string{0: "ran\nvalue 6\n", 4: "value 6\n", 5: "ran\nvalue 15\n"} {
		if outputs[i] != want {
			t.Errorf("cell %d printed %q, want %q", i, outputs[i], want)
		}
	}
	if strings.Contains(outputs[1], "quick") {
		t.Errorf("a kept variable was announced: %s", outputs[1])
	}
}
