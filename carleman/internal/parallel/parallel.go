// Package parallel spreads independent tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls task(i) for i in [0, n) and waits for all calls. The caller fixes
// how work is split into tasks, so results do not depend on the thread count.
func For(n int, task func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// Ranges calls task on consecutive ranges of at most size that cover [0, n).
func Ranges(n, size int, task func(lo, hi int)) {
	For((n+size-1)/size, func(i int) { task(i*size, min(n, (i+1)*size)) })
}
