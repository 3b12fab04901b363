package kernelext

import (
	"fmt"
	"html"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/store"
)

// noticeDelay is the time after which a user starts to wonder what a cell is doing.
const noticeDelay = time.Second

var (
	// announcing is held by the outermost step, so that the steps within it add no notice.
	announcing sync.Mutex
	// noticeID is one output for all of a cell's notices, as for the progress bar.
	noticeID = sync.OnceValue(func() string { return "carleman-" + gonbui.UniqueId() })
)

// announced calls compute. If that is for a top-level var, which every later cell
// will start again, a long wait or an interrupt names the variable and the way out.
func announced[R any](compute func() (R, error)) (R, error) {
	if !gonbui.IsNotebook {
		return compute()
	}
	names := store.Initialising()
	if names == nil || !announcing.TryLock() {
		return compute()
	}
	defer announcing.Unlock()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	var watcher sync.WaitGroup
	watcher.Go(func() { watch(names, interrupts) })
	defer func() {
		signal.Stop(interrupts)
		close(interrupts)
		watcher.Wait()
	}()
	return compute()
}

// watch ends the cell at an interrupt, and returns when the channel is closed.
func watch(names []string, interrupts <-chan os.Signal) {
	subject := "var " + strings.Join(names, ", ")
	advice := "Every cell starts it again until it has finished. " + howToDrop(names)
	var interrupted bool
	select {
	case _, interrupted = <-interrupts:
	case <-time.After(noticeDelay):
		showNotice(fmt.Sprintf("Computing %s. %s", subject, advice))
		_, interrupted = <-interrupts
		showNotice("")
	}
	if interrupted {
		bar.clear()
		fmt.Fprintf(os.Stderr, "Interrupted while computing %s. %s\n", subject, advice)
		os.Exit(1)
	}
}

func howToDrop(names []string) string {
	if slices.Contains(names, "_") { // GoNB makes up a name for it
		return "To drop it, find its name with %ls, and run: %rm NAME"
	}
	return "To drop it, run: %rm " + strings.Join(names, " ")
}

// showNotice uses the class of the progress bar, which keeps it out of saved notebooks.
func showNotice(text string) {
	bar.send(noticeID(), `<div class="carleman-progress">`+html.EscapeString(text)+"</div>")
}
