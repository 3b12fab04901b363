package lab

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

// configure writes the kernel's and Jupyter's settings.
func (l *Lab) configure() error {
	if strings.Contains(l.source, ",") {
		return fmt.Errorf("lab: GoNB cannot use the path %s: move it to one without a comma", l.source)
	}
	type object = map[string]any
	return errors.Join(
		writeJSON(filepath.Join(l.kernelData(), "kernels", "gonb", "kernel.json"), object{
			"argv":         []string{l.path("bin", "gonb"), "--kernel", "{connection_file}", "--raw_error", "--go_work=" + l.source, "--logtostderr=false", "--stderrthreshold=FATAL", "--log_file=" + os.DevNull},
			"display_name": "Go (Carleman Lab)", "language": "go", "interrupt_mode": "message",
			// With a proxy, GoNB's automatic go get would upgrade pinned modules. Stripping halves the time to link.
			"env": object{"GOPROXY": "off", "GOFLAGS": "-ldflags=-s -buildvcs=false", "CGO_ENABLED": "0", home.RendererVariable: l.renderer()},
		}),
		writeJSON(l.path("jupyter", "config", "jupyter_config.json"), object{
			"ServerApp":          object{"extra_static_paths": []string{l.path("static")}},
			"LabApp":             object{"extension_manager": "readonly", "news_url": nil, "check_for_updates_class": "jupyterlab.NeverCheckForUpdate"},
			"KernelSpecManager":  object{"allowed_kernelspecs": []string{"gonb"}},
			"MultiKernelManager": object{"default_kernel_name": "gonb"},
			// These need Playwright or Qt, so their entries in the File menu could only fail.
			"WebPDFExporter": object{"enabled": false},
			"QtExporter":     object{"enabled": false},
		}),
		writeJSON(l.path("venv", "share", "jupyter", "lab", "settings", "overrides.json"), object{
			"@jupyterlab/notebook-extension:tracker":      object{"autoStartDefaultKernel": true},
			"@jupyterlab/apputils-extension:notification": object{"fetchNews": "false", "checkForUpdates": false},
		}),
		writeFile(l.path("run.py"), asset("run.py")),
	)
}
