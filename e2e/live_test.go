package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const liveCell = `var clean = Keep(forward.Simulate, Must(forward.New(phantom.Test1, forward.Paper())))

%%
lambda := control.LogSlider("λ", 1, 1000, 10)
noise := control.Slider("noise", 0, 0.2, 0.05)
mode := control.Menu("<b>mode</b>", "sound", "error", "panic")
Live(func() {
	data := Must(forward.AddNoise(clean, forward.Uniform(noise.Value()), 1))
	options := carleman.Options{Weights: carleman.Weights{Lambda: lambda.Value()}}
	options.Cutoff.Nodes = []int{0, 2}[mode.Int()]
	result := Must(carleman.Reconstruct(Context(), data, options))
	Show(result.C, phantom.Test1)
	Show(fmt.Sprintf("drawn at λ = %g.", result.Weights.Weights.Lambda))
}, lambda, noise, mode)`

func TestLiveControls(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.write("live.ipynb", notebook(imports, liveCell, "%%\nShow(\"the next cell\")", liveCell))
	s, b := serve(sh, binary), newBrowser(t)
	b.open(s, "live.ipynb")
	const slider = `all(".carleman-controls input")[0]`
	const ended = `idle() && !` + slider

	runAlone := func() {
		time.Sleep(1500 * time.Millisecond) // JupyterLab counts a cell that follows within a second into the same run
		b.runCell(1)
	}

	t.Log("Run All passes through live cells, the last included, and leaves their pictures")
	b.menu("Run", "runmenu:run-all")
	b.await(`drawn() == 6 && outputs().includes("the next cell") && ` + ended)

	t.Log("dragging redraws in place")
	runAlone()
	b.drag(slider, [2]float64{0.35, 0.5}, [2]float64{1.1, 0.5})
	b.await(`outputs().includes("drawn at λ = 1000.") && drawn() == 6`)
	b.screenshot("live")
	t.Log("from a move to the new picture, in ms:", b.latencies(slider))

	t.Log("an error and a panic are shown, and the cell lives on")
	choose := func(option int) {
		b.text(fmt.Sprintf(`(s => (s.value = %d, s.onchange()))(all(".carleman-controls select")[0])`, option))
	}
	choose(1)
	b.await(`outputs().includes("2 nodes in z are too few") && outputs().includes("<b>mode</b>")`)
	choose(2)
	b.await(`outputs().includes("panic: runtime error: index out of range")`)
	choose(0)
	b.await(`drawn() == 6 && !outputs().includes("panic:")`)

	t.Log("it ends by its button, by an interrupt, and when another cell is run")
	b.click(`all(".carleman-controls button")[0]`)
	b.await(ended + ` && drawn() == 6`)
	for _, end := range []func(){func() { b.menu("Kernel", "kernelmenu:interrupt") }, func() { b.runCell(2) }} {
		runAlone()
		b.drag(slider, [2]float64{0.35, 0.5}, [2]float64{-0.1, 0.5})
		b.await(`outputs().includes("drawn at λ = 1.")`)
		end()
		b.await(ended + ` && drawn() == 6 && outputs().includes("λ = 1;")`)
	}
}

// latencies moves a slider of liveCell a few times, and measures how long each picture takes.
func (b tab) latencies(slider string) string {
	b.text(`window.times = [], (async (input) => {
	  for (const position of [10, 20, 30, 40, 50]) {
	    const began = performance.now();
	    input.value = position;
	    input.oninput();
	    while (!outputs().includes("drawn at λ = " + input.nextSibling.textContent + ".")) await new Promise(requestAnimationFrame);
	    times.push(Math.round(performance.now() - began));
	  }
	})(` + slider + `)`)
	b.await("times.length == 5")
	return b.text("times")
}

func TestLiveCellsEndWithoutABrowser(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	// Under another runner than ours, the cell must find out by itself that nobody is there.
	sh.write("live.ipynb", notebook(imports, liveCell, "%env CARLEMAN_HEADLESS \"\"", liveCell))
	sh.run(binary, "run", "--save", "live.ipynb")
	if saved := sh.read("live.ipynb"); strings.Count(saved, `"image/png"`) != 2 || strings.Contains(saved, "gonb_comm?.send") {
		t.Errorf("the notebook lacks its two pictures, or holds dead controls:\n%.2000s", saved)
	}
	sh.write("failing.ipynb", notebook(imports, "%%\nLive(func() { Must(forward.New(nil, forward.Paper())) })"))
	contains(t, sh.fail(binary, "run", "failing.ipynb"), "the coefficient is nil")
}

var gallery = notebook(imports, `%%
z := carleman.Span("z", -1, 1, 41)
wave := carleman.Sample("signed", func(x, _, z float64) float64 { return math.Sin(3*x) * z }, carleman.Span("x", -2, 2, 81), z)
spiked := carleman.Sample("c", phantom.Test3, carleman.Span("x", -1, 1, 41), z)
spiked.Values[0] = 30
Show(figure.Heat("signed", wave).With(figure.Contour("±0.5", wave, -0.5, 0.5)).Mark(0.5, 0.8, "a crest"), figure.Heat("a spike", spiked))`, `%%
lambdas := []float64{0.1, 1, 10, 100, 1000}
var curves []figure.Curve
for k := range 7 {
	curves = append(curves, figure.Graph(fmt.Sprint("a long name, number ", k), lambdas, func(l float64) float64 { return float64(k) / math.Pow(l, 2.5) }))
}
Show(figure.LogLog("many curves", "λ", "C", curves...).Mark(10, 0.01, "here"))
band := figure.Curve{Name: "band", X: []float64{1, 2, 3}, Y: []float64{1e-4, 3e-4, 2e-4}, Low: []float64{0, 2e-4, 1e-4}, High: []float64{2e-4, 4e-4, 4e-4}}
Show(figure.Row(figure.Lines("sized", "k", "error", band, figure.Dots("dots", nil, []float64{0, 1e-4, 5e-4}))).Sized(420, 220))
Show(Must(live.Embed(Must(live.Chart(figure.Heat("restyled", carleman.Sample("", phantom.Test1, carleman.Span("x", -1, 1, 21), carleman.Span("z", -1, 1, 21))).Mark(0, 0.4, "peak"))))))`)

func TestChartsFollowTheWindowTheThemeAndTheMouse(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.write("gallery.ipynb", gallery)
	s, b := serve(sh, binary), newBrowser(t)
	b.open(s, "gallery.ipynb")
	b.menu("Run", "runmenu:run-all")
	const wide = `all(".carleman-figure canvas")[2]`
	// An output has 20 pixels of padding.
	const fills = `Math.abs(` + wide + `.closest(".jp-OutputArea-output").clientWidth - 20 - ` + wide + `.clientWidth) < 5`
	b.await(`drawn() == 5 && idle() && ` + fills + ` && all(".carleman-figure canvas")[3].clientHeight == 220`)
	b.await(`outputs().includes("values up to 30") && all(".carleman-scale")[0].innerText.includes("−0.5")`)
	b.screenshot("gallery")

	t.Log("a drag zooms, and a double click undoes it")
	picture := `all(".carleman-figure canvas")[0].toDataURL()`
	whole := b.text(picture)
	b.drag(`all(".carleman-figure canvas")[0]`, [2]float64{0.4, 0.1}, [2]float64{0.8, 0.3})
	b.await(picture + ` != "` + whole + `"`)
	b.screenshot("zoomed")
	x, y := b.pointIn(`all(".carleman-figure canvas")[0]`, 0.5, 0.3)
	b.do(chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
	b.await(picture + ` == "` + whole + `"`)

	t.Log("light text takes the axes with it, and a narrow window the width")
	b.text(`document.body.style.setProperty("--jp-content-font-color1", "#eee"), document.body.style.setProperty("--jp-layout-color0", "#111")`)
	b.await(picture + ` != "` + whole + `"`)
	b.do(chromedp.EmulateViewport(800, 3000))
	b.await(wide + `.clientWidth < 600 && ` + fills)
	b.screenshot("narrow-and-dark")
}
