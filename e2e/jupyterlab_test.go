package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

func get(url string) (status int, body string) {
	response := must(http.Get(url))
	defer func() { check(response.Body.Close()) }()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

// Six charts in four figures.
var charts = notebook(imports, `%%
Show(Must(forward.New(phantom.Test3, forward.Paper())))`, `%%
const title = "</script><img src=x onerror=window.injected=1>"
Show(figure.Heat(title, carleman.Sample("", func(x, y, z float64) float64 { return math.Sqrt(x) / z }, carleman.Span("x", -1, 2, 13), carleman.Span("z", 0, 2, 9))),
	figure.SemiLog("__f__window.injected=1__f__", "", "", figure.Line(title, nil, []float64{1, 0, math.Inf(1), 1e-3, 1e-9})),
	figure.Lines("constant", "", "", figure.Line("", nil, []float64{0, 0, 0})), figure.NewTable(title).Add("$a$ and $b$"))`, `%%
Show(figure.Slider("k", []float64{1, 2, 3}, func(i int) figure.Figure {
	return figure.Row(figure.Lines(fmt.Sprint("frame ", i), "", "", figure.Line("", nil, []float64{0, float64(i)})))
}))`, `%%
Show(Must(live.Embed(Must(live.Chart(figure.Lines("own", "", "", figure.Line("", nil, []float64{1, 3})))))))`)

func TestJupyterLab(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.write("charts.ipynb", charts)
	s, b := serve(sh, binary), newBrowser(t)
	if status, _ := get(s.base + "/api/contents"); status != http.StatusForbidden {
		t.Errorf("without the token: status %d", status)
	}

	t.Log("a committed notebook is untrusted, and shows its pictures; after Run All they are live")
	b.open(s, "notebooks/00-start-here.ipynb")
	b.await("pictures() == 4 && drawn() == 0")
	b.screenshot("untrusted")
	b.menu("Run", "runmenu:run-all")
	b.await(`drawn() == 9 && pictures() == 0 && idle()`)
	b.screenshot("start-here")

	t.Log("awkward charts and a slider, in a second notebook that is open at the same time")
	other := b.another()
	other.open(s, "charts.ipynb")
	other.menu("Run", "runmenu:run-all")
	other.await(`drawn() == 6 && idle() && outputs().includes("$a$ and $b$") && outputs().includes("k = 3")`)
	slider := `all(".carleman-figure input")[0]`
	picture := slider + `.closest(".carleman-figure").querySelector("canvas").toDataURL()`
	before := other.text(picture)
	other.click(slider)
	other.await(`outputs().includes("k = 2") && ` + picture + ` != "` + before + `"`)
	other.screenshot("charts")

	t.Log("after saving and reloading")
	other.menu("File", "docmanager:save")
	for began := time.Now(); strings.Count(sh.read("charts.ipynb"), "carleman-figure") < 4 && time.Since(began) < time.Minute; {
		time.Sleep(200 * time.Millisecond)
	}
	other.await(`all(".jp-mod-dirty").length == 0`)
	other.open(s, "charts.ipynb")
	other.await("drawn() == 6 && !window.injected")

	t.Log("in an HTML export, opened from disk with no network")
	_, page := get(s.url("/nbconvert/html/charts.ipynb"))
	sh.write("charts.html", page)
	other.do(chromedp.Navigate("file://" + filepath.Join(sh.dir, "charts.html")))
	other.await("drawn() == 6 && !window.injected")
	other.screenshot("export")

	t.Log("with no ECharts at all, the pictures stay")
	sh.write("bare.html", strings.Replace(page, "window.carlemanECharts = (function", "window.unused = (function", 1))
	other.do(chromedp.Navigate("file://" + filepath.Join(sh.dir, "bare.html")))
	other.await("pictures() == 3 && drawn() == 0 && !window.carlemanECharts")

	t.Log("a copy from the CDN is used only if it has the pinned hash")
	_, script := get(s.url("/static/carleman/echarts.min.js"))
	cdn := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		_, _ = io.WriteString(w, script)
		if strings.HasPrefix(r.URL.Path, "/altered") {
			_, _ = io.WriteString(w, ";window.injected=1")
		}
	}))
	defer cdn.Close()
	for folder, want := range map[string]string{
		"/pinned": "drawn() == 6", "/altered": "pictures() == 3 && drawn() == 0 && !window.carlemanECharts && !window.injected",
	} {
		sh.write("mirror.html", strings.ReplaceAll(sh.read("bare.html"), "https://cdn.jsdelivr.net", cdn.URL+folder))
		other.do(chromedp.Navigate("file://" + filepath.Join(sh.dir, "mirror.html")))
		other.await(want)
	}
}

func TestInterruptAndRestart(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.write("long.ipynb", notebook(imports, `%%
setup := forward.Paper()
setup.Steps, setup.Times = 1e9, 11
Show(Keep(forward.Simulate, Must(forward.New(phantom.Test1, setup))))`, `%%
Show(fmt.Sprint("alive ", 6*7))`))
	s, b := serve(sh, binary), newBrowser(t)
	b.open(s, "long.ipynb")
	b.menu("Run", "runmenu:run-all")
	b.await(`all("progress").length == 1 && (window.first ??= all("progress")[0].value) < all("progress")[0].value`)
	b.menu("Kernel", "kernelmenu:interrupt")
	b.await("idle()")
	b.runCell(2)
	b.await(`outputs().includes("alive 42") && idle()`)

	t.Log("a restarted kernel has forgotten the imports, says so, and recovers")
	b.menu("Kernel", "kernelmenu:restart-and-clear")
	b.click(`all(".jp-Dialog-button.jp-mod-accept")[0]`)
	b.await(`idle() && outputs() == ""`)
	b.runCell(2)
	b.await(`outputs().includes("undefined: Show") && idle()`)
	b.runCell(0)
	b.runCell(2)
	b.await(`outputs().includes("alive 42")`)
}
