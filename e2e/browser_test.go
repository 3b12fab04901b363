package e2e

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// server is a running carleman lab.
type server struct{ base, token string }

func (s server) url(path string) string { return s.base + path + "?token=" + s.token }

func serve(sh shell, program string) server {
	sh.t.Helper()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	port := fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
	check(listener.Close())
	cmd := sh.command(program, "lab", "--no-browser", "--port", port)
	output := must(cmd.StdoutPipe())
	cmd.Stderr = cmd.Stdout
	check(cmd.Start())
	sh.t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if err := cmd.Wait(); err != nil {
			sh.t.Errorf("carleman lab did not stop cleanly: %v", err)
		}
	})
	var log strings.Builder
	address := regexp.MustCompile(`(http://127\.0\.0\.1:\d+)/\S*\?token=(\w+)`)
	for lines := bufio.NewScanner(output); lines.Scan(); log.WriteString(lines.Text() + "\n") {
		if match := address.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			awaitListener(strings.TrimPrefix(match[1], "http://"))
			return server{match[1], match[2]}
		}
	}
	sh.t.Fatalf("JupyterLab did not start:\n%s", &log)
	return server{}
}

// awaitListener is needed because Jupyter prints its address before it listens there.
func awaitListener(address string) {
	for range 600 {
		if connection, err := net.Dial("tcp", address); err == nil {
			check(connection.Close())
			return
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// tab is a page in a headless Chromium that can reach nothing but this machine.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) tab {
	t.Helper()
	path := os.Getenv("CHROMIUM")
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path == "" {
			path, _ = exec.LookPath(name)
		}
	}
	if path == "" {
		t.Fatal("Chromium is not on the PATH: install it, or set CHROMIUM to its path")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		// JupyterLab draws only the cells that are in view.
		chromedp.WindowSize(1366, 7000),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, closeAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeAllocator)
	return tab{t, ctx}.another()
}

func (b tab) another() tab {
	ctx, closeTab := chromedp.NewContext(b.ctx)
	b.t.Cleanup(closeTab)
	next := tab{b.t, ctx}
	next.do()
	return next
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

// helpers are in scope in every script. drawn counts the charts whose canvas holds some colour.
const helpers = `
const all = (s) => [...document.querySelectorAll(s)].filter((e) => e.offsetParent);
const drawn = () => all(".carleman-figure canvas").filter((c) => {
  const p = c.getContext("2d").getImageData(0, 0, c.width, c.height).data;
  let n = 0;
  for (let i = 0; i < p.length; i += 4) n += Math.abs(p[i] - p[i + 2]) > 60;
  return n > 50;
}).length;
const pictures = () => all(".carleman-figure img").filter((i) => i.naturalWidth > 0).length;
const outputs = () => all(".jp-OutputArea-output").map((e) => e.innerText).join("\n");
// JupyterLab shows a GoNB kernel as unknown until its first cell runs.
const idle = () => all(".jp-Toolbar-kernelName").some((e) => e.innerText.startsWith("Go")) &&
  all(".jp-Notebook-ExecutionIndicator").some((e) => /idle|unknown/.test(e.dataset.status)) && !all(".jp-InputPrompt").some((e) => e.innerText.includes("*"));
`

// await waits until a script is true. The limit is no test of speed: it only ends a hang.
func (b tab) await(script string) {
	b.t.Helper()
	for began := time.Now(); ; time.Sleep(150 * time.Millisecond) {
		ok, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("{"+helpers+"Boolean("+script+")}"))
		if ok {
			return
		}
		if time.Since(began) > 4*time.Minute {
			b.screenshot("failure")
			b.t.Fatalf("never true: %s (%v)\n%s", script, err, b.text("`${drawn()} charts, ${pictures()} pictures\n${outputs()}`"))
		}
	}
}

func (b tab) text(script string) string {
	return must(chromedp.Run(b.ctx, chromedp.Evaluate[string]("{"+helpers+"String("+script+")}")))
}

func (b tab) click(script string) {
	b.t.Helper()
	b.await(script)
	x, y := b.pointIn(script, 0.5, 0.5)
	b.do(chromedp.MouseEvent("mouseMoved", x, y), chromedp.MouseClickXY(x, y))
}

// pointIn returns the point at shares of an element's width and height.
func (b tab) pointIn(script string, across, down float64) (x, y float64) {
	var width, height float64
	box := b.text("(r => `${r.x} ${r.y} ${r.width} ${r.height}`)((" + script + ").getBoundingClientRect())")
	_ = must(fmt.Sscan(box, &x, &y, &width, &height))
	return x + across*width, y + down*height
}

// drag moves the mouse over an element with its button held, between two points as pointIn takes them.
func (b tab) drag(script string, from, to [2]float64) {
	b.t.Helper()
	b.await(script)
	x0, y0 := b.pointIn(script, from[0], from[1])
	x1, y1 := b.pointIn(script, to[0], to[1])
	b.do(chromedp.MouseEvent("mouseMoved", x0, y0), chromedp.MouseEvent("mousePressed", x0, y0, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	const moves = 12
	for k := 1.0; k <= moves; k++ {
		b.do(chromedp.MouseEvent("mouseMoved", x0+(x1-x0)*k/moves, y0+(y1-y0)*k/moves, chromedp.ButtonLeft))
	}
	b.do(chromedp.MouseEvent("mouseReleased", x1, y1, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

// runCell runs one cell of the open notebook, counted from 0.
func (b tab) runCell(index int) {
	b.t.Helper()
	b.click(fmt.Sprintf(`all(".jp-InputPrompt")[%d]`, index))
	b.menu("Run", "runmenu:run")
}

// menu chooses a command, as a user would.
func (b tab) menu(name, command string) {
	b.t.Helper()
	b.click(fmt.Sprintf(`all(".lm-MenuBar-item").find((e) => e.innerText == %q)`, name))
	b.click(fmt.Sprintf(`all('.lm-Menu-item[data-command=%q]:not(.lm-mod-disabled)')[0]`, command))
}

// open shows a notebook alone, in a workspace of its own.
func (b tab) open(s server, path string) {
	b.t.Helper()
	workspace := regexp.MustCompile(`\W`).ReplaceAllString(path, "")
	b.do(chromedp.Navigate(s.url("/lab/workspaces/"+workspace+"/tree/"+path) + "&reset"))
	b.await(`idle() && !document.querySelector("#jupyterlab-splash")`)
}

// screenshot saves the page if SCREENSHOTS names a folder.
func (b tab) screenshot(name string) {
	if dir := os.Getenv("SCREENSHOTS"); dir != "" {
		picture := must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot()))
		check(os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o644))
	}
}
