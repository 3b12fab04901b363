package lab

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// An installed kernel is a small folder under kernels, and a bundle beside that with all that it runs.
const (
	bundleName = "carleman-kernel"
	draftName  = bundleName + ".partial"
	// recordName marks a bundle as ours. It lists the folders that were made to hold the kernel.
	recordName = "made-by-carleman"
)

// servedFiles go beside kernel.json, from where every Jupyter server hands them to the browser.
var servedFiles = []string{"echarts.min.js", "echarts-LICENSE.txt"}

// InstallKernel registers the kernel with the user's own Jupyter, or in prefix/share/jupyter if prefix
// is not empty. It replaces an earlier installation. The kernel holds its own copy of Go, the tools and
// the bundled library. All users can read it, and it writes only to the caches of the one who runs it.
// Installing needs no Python.
func (l *Lab) InstallKernel(ctx context.Context, prefix string) error {
	data, err := jupyterData(prefix)
	if err != nil {
		return fmt.Errorf("lab: %w", err)
	}
	unlock, err := l.lock(ctx, "kernel")
	if err != nil {
		return err
	}
	defer unlock()
	name, err := l.register(ctx, data)
	if ctx.Err() != nil {
		return fmt.Errorf("lab: %w", ctx.Err())
	}
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("lab: %w: run the command as the owner of %s, or choose another --prefix", err, data)
	}
	if err != nil {
		return fmt.Errorf("lab: cannot install the kernel in %s: %w", data, err)
	}
	l.say("Installed the kernel %s in %s", displayName, filepath.Join(data, "kernels", name))
	if name != kernelNames[0] {
		l.say("Another kernel is named %s, and the lessons open with that one: choose %s in them.",
			kernelNames[0], displayName)
	}
	l.say("For the course, copy notebooks, data and docs from %s", bundleAt(filepath.Join(data, bundleName)).source)
	closed := closedFolder(data)
	if prefix != "" && closed != "" {
		l.say("Other users cannot enter %s, so they cannot use this kernel.", closed)
	}
	return nil
}

// register builds the bundle aside, so that a failure leaves an earlier installation as it was.
func (l *Lab) register(ctx context.Context, data string) (name string, err error) {
	bundle := filepath.Join(data, bundleName)
	draft := filepath.Join(data, draftName)
	name, err = chooseName(data)
	if err != nil {
		return "", err
	}
	err = errors.Join(bundleAt(bundle).checkPaths(), checkOurs(bundle), checkOurs(draft))
	if err != nil {
		return "", err
	}
	made, err := startDraft(data)
	defer func() {
		_ = removeBundle(draft)
		removeIfEmpty(made) // they are not, if all went well
	}()
	if err != nil {
		return "", err
	}
	err = l.fillBundle(ctx, draft)
	if err != nil {
		return "", err
	}

	_, err = removeKernel(data)
	if err != nil {
		return "", err
	}
	err = os.Rename(draft, bundle)
	if err != nil {
		return "", err
	}
	err = l.writeSpec(filepath.Join(data, "kernels", name), bundleAt(bundle))
	if err != nil {
		return "", err
	}
	return name, l.warmBundle(ctx, bundleAt(bundle))
}

// startDraft makes the draft and its record. It returns the folders that are there only for this kernel.
func startDraft(data string) (made []string, _ error) {
	draft := filepath.Join(data, draftName)
	earlier := madeFolders(data)
	made, err := makePublicDir(filepath.Join(data, "kernels"))
	made = append(made, earlier...)
	if err != nil {
		return made, err
	}
	err = removeBundle(draft)
	if err != nil {
		return made, err
	}
	return made, writePublic(filepath.Join(draft, recordName), []byte(strings.Join(made, "\n")), 0o644)
}

// madeFolders reads the records of an installation, and of one that was cut short.
func madeFolders(data string) (made []string) {
	for _, name := range []string{bundleName, draftName} {
		record, _ := os.ReadFile(filepath.Join(data, name, recordName))
		made = append(made, strings.FieldsFunc(string(record), func(r rune) bool { return r == '\n' })...)
	}
	return made
}

func (l *Lab) writeSpec(dir string, k kernel) error {
	_, err := makePublicDir(dir)
	if err != nil {
		return err
	}
	for _, name := range servedFiles {
		err = copyIfPresent(filepath.Join(dir, name), filepath.Join(l.libraryDir(), name))
		if err != nil {
			return err
		}
	}
	path := filepath.Join(dir, "kernel.json")
	err = writeJSON(path, k.spec())
	if err != nil {
		return err
	}
	return os.Chmod(path, 0o644)
}

// UninstallKernel removes what InstallKernel put in the same place, and nothing else.
func (l *Lab) UninstallKernel(prefix string) error {
	data, err := jupyterData(prefix)
	if err != nil {
		return fmt.Errorf("lab: %w", err)
	}
	made := madeFolders(data)
	found, err := removeKernel(data)
	if err == nil {
		err = removeBundle(filepath.Join(data, draftName))
	}
	if err != nil {
		return fmt.Errorf("lab: cannot remove the kernel: %w: run the command as the user who installed it", err)
	}
	removeIfEmpty(made)
	if found {
		l.say("Removed the kernel from %s", data)
	} else {
		l.say("There is no kernel of ours in %s. If you installed it with --prefix, give the same one.", data)
	}
	return nil
}

// removeKernel removes our kernel.json under either name, the files beside it, and the bundle.
func removeKernel(data string) (found bool, _ error) {
	bundle := filepath.Join(data, bundleName)
	found = isBundle(bundle)
	for _, name := range kernelNames {
		dir := filepath.Join(data, "kernels", name)
		_, ours := specIn(dir)
		if !ours {
			continue
		}
		found = true
		for _, file := range append(servedFiles, "kernel.json") {
			err := os.RemoveAll(filepath.Join(dir, file))
			if err != nil {
				return found, err
			}
		}
		removeIfEmpty([]string{dir})
	}
	return found, removeBundle(bundle)
}

func isBundle(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, recordName))
	return err == nil
}

func checkOurs(dir string) error {
	entries, _ := os.ReadDir(dir)
	if len(entries) > 0 && !isBundle(dir) {
		return fmt.Errorf("%s is in the way, and is not ours: move it", dir)
	}
	return nil
}

// removeBundle leaves any other folder alone. The record goes last, so that a second try still knows the bundle.
func removeBundle(dir string) error {
	if !isBundle(dir) {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Name() == recordName {
			continue
		}
		err = os.RemoveAll(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
	}
	return os.RemoveAll(dir)
}
