package lab

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
)

// configure writes the kernel's and Jupyter's settings.
func (l *Lab) configure(ctx context.Context) error {
	goroot, err := l.goEnv(ctx, "GOROOT")
	if err != nil {
		return fmt.Errorf("lab: %w", err)
	}
	k := kernel{programs: l.kernelData(), tools: l.path("bin"), source: l.source, goroot: goroot}
	err = k.checkPaths()
	if err != nil {
		return fmt.Errorf("lab: %w", err)
	}
	type object = map[string]any
	return errors.Join(
		k.linkShims(),
		writeJSON(filepath.Join(l.kernelData(), "kernels", "gonb", "kernel.json"), k.spec()),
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
