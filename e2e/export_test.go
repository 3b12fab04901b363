package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// exportCell is a cell of a notebook that a test exports.
type exportCell struct {
	markdown  string
	code      string
	slideType string
}

func exportNotebook(cells ...exportCell) string {
	type object = map[string]any
	var list []object
	for i, c := range cells {
		// JupyterLab writes an empty slide type into cells that have none.
		metadata := object{"slideshow": object{"slide_type": c.slideType}}
		cell := object{"id": fmt.Sprint("cell-", i), "metadata": metadata, "cell_type": "markdown", "source": c.markdown}
		if c.code != "" {
			cell["cell_type"] = "code"
			cell["source"] = c.code
			cell["outputs"] = []any{}
			cell["execution_count"] = nil
		}
		list = append(list, cell)
	}
	return string(must(json.Marshal(object{"cells": list, "metadata": object{}, "nbformat": 4, "nbformat_minor": 5})))
}

// exportFolder holds a small course with saved outputs. Its reading order is b, a, lecture.
func exportFolder(t *testing.T) shell {
	t.Helper()
	sh := shell{t: t, dir: t.TempDir()}
	for _, folder := range []string{"notebooks", "docs", "data"} {
		check(os.Mkdir(filepath.Join(sh.dir, folder), 0o755))
	}
	sh.write("data/numbers.csv", "1,2\n")
	sh.write(".private", "not for the web")
	sh.write("docs/dot.svg", `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>`)
	sh.write("docs/guide.md", "# Guide\n\n## The cut-off, chosen\n\n![dot](dot.svg) [back](../notebooks/a.ipynb)")
	sh.write("notebooks/contents.ipynb", exportNotebook(
		exportCell{markdown: "# A small course\n\n[First](b%20%CE%BB.ipynb), [second](a.ipynb), [first](<b λ.ipynb>)"},
	))
	sh.write("notebooks/a.ipynb", exportNotebook(
		exportCell{markdown: "# `</title><img src=x onerror=window.injected=1>`\n\n## Weight λ\n\nText."},
		exportCell{markdown: "```sh\n# no heading\n```\n\n## Long\n\n" + strings.Repeat("A line.\n\n", 40)},
	))
	sh.write("notebooks/b λ.ipynb", exportNotebook(
		exportCell{markdown: "# Links\n\n[a](a.ipynb#Weight-λ) [all](contents.ipynb) [data](../data/numbers.csv) " +
			"[guide](../docs/guide.md#the-cut-off-chosen) [gone](../docs/gone.md) [private](../.private)"},
	))
	sh.write("notebooks/lecture.ipynb", exportNotebook(
		exportCell{slideType: "slide", markdown: "# Lecture\n\n$a<b$ ![dot](../docs/dot.svg)\n\n" +
			`$$\boldsymbol{v}'' + \mathcal{S}v = 0 \tag{1}$$`},
		exportCell{slideType: "fragment", markdown: "<details><summary>Hint</summary>\n\n" +
			"Try **$x^2$** first.\n\n</details>"},
		exportCell{slideType: "notes", markdown: "For the speaker"},
		exportCell{slideType: "skip", code: imports + "\n// " + strings.Repeat("a long line ", 30) + "ENDOFLINE"},
		exportCell{slideType: "slide", markdown: "## Charts\n\n```mermaid\ngraph LR; a-->b\n```"},
		exportCell{code: `%%
var panel = figure.Lines("own", "", "", figure.Line("", nil, []float64{1, 3}))
Show(panel, Must(live.Embed(Must(live.Chart(panel)))))`},
	))
	sh.run(binary, "run", "--save", "notebooks/lecture.ipynb")
	return sh
}

// Scripts for the exported pages.
const (
	// lectureTypeset holds once the lecture's three formulas are drawn, and none as an error.
	lectureTypeset = `document.querySelectorAll("mjx-container > svg").length == 3 &&
		!document.querySelector("[data-mjx-error], mjx-container [fill=red]") && !document.body.innerText.includes("$")`
	picturesLoaded = `[...document.images].every((image) => image.naturalWidth > 0)`
	slideText      = `Reveal.getCurrentSlide().innerText`
	// requested lists all that a page loaded or names for loading, failures included.
	requested = `[...performance.getEntriesByType("resource").map((entry) => entry.name),
		...[...document.querySelectorAll("[src], link[href]")].map((e) => e.src ?? e.href)]
		.filter((url) => !url.startsWith("data:"))`
)

func (b tab) visitExport(url string) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(url))
}

// expectLoadsOnlyFrom fails if the page asked for anything whose address does not start with prefix.
func (b tab) expectLoadsOnlyFrom(prefix string) {
	b.t.Helper()
	foreign := b.text(fmt.Sprintf(`%s.filter((url) => !url.startsWith(%q))`, requested, prefix))
	if foreign != "" {
		b.t.Errorf("%s loads %s", b.text("location.href"), foreign)
	}
}

func (b tab) expectLecturePage() {
	b.t.Helper()
	b.await(lectureTypeset + " && drawn() == 2 && " + picturesLoaded)
	b.await(`!document.body.innerText.includes("Try")`)
	b.click(`all("summary")[0]`)
	b.await(`document.querySelector("details[open] strong mjx-container")`)
}

func (b tab) expectLectureSlides() {
	b.t.Helper()
	b.await(`Reveal.isReady() && Reveal.getTotalSlides() == 2 && ` + lectureTypeset)
	b.await(`!/For the speaker|ENDOFLINE/.test(document.body.innerText) && Reveal.getSlideNotes().includes("speaker")`)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.await(slideText + `.includes("Hint") && all(".fragment.visible").length == 1`)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.await(slideText + `.includes("Charts") && drawn() == 2`)
	b.await(`all(".carleman-figure canvas").every((canvas) => canvas.getBoundingClientRect().width > 300)`)
}

func TestExportsFromTheFileMenu(t *testing.T) {
	long(t)
	sh := exportFolder(t)
	s := serve(sh, binary)
	b := newBrowser(t)
	// Away from the notebooks, so that a file cannot lean on its neighbours.
	downloads := shell{t: t, dir: t.TempDir()}
	download := func(format, notebook, name string) string {
		status, content := get(s.url("/nbconvert/" + format + "/notebooks/" + notebook))
		if status != http.StatusOK {
			t.Fatalf("%s of %s: status %d\n%.3000s", format, notebook, status, content)
		}
		downloads.write(name, content)
		return "file://" + filepath.Join(downloads.dir, name)
	}

	t.Log("HTML")
	page := download("html", "lecture.ipynb", "page.html")
	b.visitExport(page)
	b.expectLecturePage()
	b.expectLoadsOnlyFrom(page)

	t.Log("sanitized HTML, which the menu's dialog offers first, keeps all but the notebook's scripts")
	sh.write("notebooks/scripts.ipynb", exportNotebook(exportCell{markdown: "# Scripts\n\n" +
		`<script>window.injected=1</script><img src=x onerror="window.injected=1"><a href="javascript:1">a</a>`}))
	for _, name := range []string{"scripts", "lecture"} {
		_, content := get(s.url("/nbconvert/html/notebooks/"+name+".ipynb") + "&sanitize_html=true")
		downloads.write("sanitized.html", content)
		b.visitExport("file://" + filepath.Join(downloads.dir, "sanitized.html"))
		b.await(`all("h1").length == 1 && !window.injected &&
			!document.querySelector("main script, [onerror], [href^=javascript]")`)
	}
	b.await(lectureTypeset + " && " + picturesLoaded + ` && pictures() == 1 && all("details").length == 1`)
	contains(t, b.text("document.body.innerText"), "untick")
	b.screenshot("export-sanitized")

	t.Log("slides that follow the metadata, from disk and in the server's sandbox")
	slides := download("slides", "lecture.ipynb", "slides.html")
	for _, url := range []string{slides, s.url("/nbconvert/slides/notebooks/lecture.ipynb")} {
		b.visitExport(url)
		b.expectLectureSlides()
		b.expectLoadsOnlyFrom(url)
	}
	b.screenshot("export-slides")

	t.Log("without metadata each heading starts a slide, and a long one scrolls")
	b.visitExport(download("slides", "a.ipynb", "headings.html"))
	b.await(`Reveal.isReady() && Reveal.getTotalSlides() == 3 && !window.injected`)
	b.do(chromedp.KeyEvent(kb.End))
	b.await(slideText + `.includes("Long")`)
	b.await(`(Reveal.getCurrentSlide().scrollTop = 500, Reveal.getCurrentSlide().scrollTop > 400)`)

	t.Log("PDF")
	download("pdf", "lecture.ipynb", "lecture.pdf")
	text := downloads.run("pdftotext", "lecture.pdf", "-")
	contains(t, text, "Lecture", "ENDOFLINE", "Try")
	if strings.Contains(text, "$") || strings.Contains(text, "A live chart") {
		t.Errorf("the PDF has a raw formula, or a chart that is not drawn:\n%s", text)
	}
	contains(t, downloads.run("pdfimages", "-list", "lecture.pdf"), "image")
}

func TestPDFExportSaysWhatItNeeds(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.env = []string{"CHROMIUM=" + filepath.Join(sh.dir, "absent")}
	sh.write("a.ipynb", exportNotebook(exportCell{markdown: "# A"}))
	status, page := get(serve(sh, binary).url("/nbconvert/pdf/a.ipynb"))
	if status == http.StatusOK {
		t.Error("a PDF was exported without Chromium")
	}
	contains(t, page, "PDF export needs Chromium", "set CHROMIUM")
}

// serveSite serves a folder under a sub-path, as a plain web server would, and returns its address.
func serveSite(t *testing.T, dir string) string {
	const subPath = "/teaching/inverse/"
	files := httptest.NewServer(http.StripPrefix(subPath, http.FileServer(http.Dir(dir))))
	t.Cleanup(files.Close)
	return files.URL + subPath
}

// deadLinks lists the page's links into its own server that lead to no file, no anchor, or out of the site.
const deadLinks = `Promise.all([...document.querySelectorAll("a[href]")].map(async (link) => {
	if (link.origin != location.origin || link.closest(".slide-number")) return "";
	const response = await fetch(link.href);
	if (!response.ok || link.getAttribute("href").startsWith("/")) return link.href;
	if (!link.hash) return "";
	const page = new DOMParser().parseFromString(await response.text(), "text/html");
	const anchor = link.hash.slice(1);
	return page.getElementById(anchor) || page.getElementById(decodeURIComponent(anchor)) ? "" : link.href;
})).then((links) => window.dead = links.filter(Boolean))`

// expectSoundSite opens every page of a site.
func (b tab) expectSoundSite(dir, base string) {
	b.t.Helper()
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.html"))) {
		name := filepath.Base(path)
		b.visitExport(base + name)
		b.await(`MathJax.startup.promise.then(() => window.typeset = true) && window.typeset && ` + picturesLoaded)
		b.text(deadLinks)
		b.await("window.dead")
		faults := b.text(`[...window.dead, ...all("[data-mjx-error]").map((e) => e.dataset.mjxError)]`)
		if faults != "" || b.text("window.injected") != "undefined" {
			b.t.Errorf("%s ran a title as a script, or has dead links or bad formulas: %s", name, faults)
		}
		b.expectLoadsOnlyFrom(base)
	}
}

func TestExportedSite(t *testing.T) {
	long(t)
	sh := exportFolder(t)
	notebooks := must(filepath.Glob(filepath.Join(sh.dir, "notebooks", "*.ipynb")))
	report := sh.run(binary, append([]string{"export", "--out", "site"}, notebooks...)...)
	contains(t, report, "../docs/gone.md is not in the site", "../.private is not in the site")
	contains(t, sh.read("site/files/data/numbers.csv"), "1,2")
	contains(t, sh.read("site/b λ.html"), `"a.html#Weight-%CE%BB"`, `"docs-guide.html#the-cut-off-chosen"`)
	if len(sh.read("site/a.html")) > 20_000 {
		t.Error("a page holds its own copy of the assets")
	}

	dir := filepath.Join(sh.dir, "site")
	base := serveSite(t, dir)
	b := newBrowser(t)
	b.expectSoundSite(dir, base)

	t.Log("a reader follows the order of the contents, and ends in the slides")
	b.visitExport(base)
	b.await(`document.title == "A small course" && all('a[href="lecture.slides.html"]').length == 1`)
	b.click(`all("a")[0]`)
	b.await(`document.title == "Links" && all("[rel=prev]").length == 0`)
	b.click(`all("[rel=next]")[0]`)
	b.await(`document.title.startsWith("</title>") && all("[rel=prev]")[0].innerText.includes("Links")`)
	b.click(`all("[rel=next]")[0]`)
	b.expectLecturePage()
	b.await(`all("[rel=next]").length == 0`)
	b.click(`all("nav a").find((link) => link.innerText == "Slides")`)
	b.expectLectureSlides()

	t.Log("from disk")
	b.visitExport("file://" + filepath.Join(dir, "lecture.html"))
	b.expectLecturePage()

	t.Log("without a contents notebook, the index lists the titles")
	sh.run(binary, "export", "--out", "site", "notebooks/lecture.ipynb", "notebooks/a.ipynb")
	contains(t, sh.read("site/index.html"), `"a.html">&lt;/title&gt;`, `"lecture.html">Lecture`)

	t.Log("mistakes")
	sh.write("broken.ipynb", "{")
	contains(t, sh.fail(binary, "export", "--out", "site", "broken.ipynb"), "broken.ipynb cannot be converted")
	contains(t, sh.fail(binary, "export", "--out", "site", "absent.ipynb"), "there is no notebook absent.ipynb")
	contains(t, sh.fail(binary, "export"), "--out DIR")
}

func TestTheCourseExportsAsASite(t *testing.T) {
	long(t)
	dir := t.TempDir()
	report := shell{t: t, dir: root}.run(binary, "export", "--out", dir)
	if strings.Contains(report, "is not in the site") {
		t.Errorf("the course links to what is not there:\n%s", report)
	}
	pages := must(filepath.Glob(filepath.Join(dir, "*.html")))
	if len(pages) < len(course()) {
		t.Errorf("%d pages for %d notebooks", len(pages), len(course()))
	}
	base := serveSite(t, dir)
	b := newBrowser(t)
	b.expectSoundSite(dir, base)
	b.visitExport(base)
	b.screenshot("export-index")
	b.visitExport(base + "00-start-here.html")
	b.await(`drawn() > 0 && all("mjx-container").length > 0`)
	b.screenshot("export-lesson")
}

func TestExportWithoutNpmSaysWhatIsMissing(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: t.TempDir()}
	sh.run(binary, "lab", "--setup-only")
	_, private, _ := strings.Cut(sh.run(binary, "doctor"), "Private folder: ")
	private, _, _ = strings.Cut(private, "\n")

	// A lab that has the real one's Python, and nothing from npm.
	bare := t.TempDir()
	check(os.Symlink(filepath.Join(private, "venv"), filepath.Join(bare, "venv")))
	check(os.CopyFS(filepath.Join(bare, "stamps"), os.DirFS(filepath.Join(private, "stamps"))))
	sh.env = []string{"CARLEMAN_HOME=" + bare, "PATH=" + t.TempDir()}
	contains(t, sh.fail(binary, "export", "--out", "site"), "needs ECharts, MathJax, reveal.js", "install Node.js")
}
