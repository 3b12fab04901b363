// Package parallel spreads independent tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Waking a sleeping thread can take as long as a whole triangular solve, so
// between two calls of For the goroutines stay awake for this long.
const linger = 400 * time.Microsecond

type job struct {
	n             int64
	task          func(int)
	next, settled atomic.Int64
	pending       sync.WaitGroup
	panicked      atomic.Pointer[any] // what the first task to panic raised
}

var (
	offered atomic.Pointer[job] // to the helpers that linger
	awake   atomic.Int64        // how many do
)

func (j *job) work() {
	for i := j.next.Add(1) - 1; i < j.n; i = j.next.Add(1) - 1 {
		j.run(int(i))
		j.settled.Add(1)
		j.pending.Done()
	}
}

// run holds a panic back for the caller of For: on a helper's goroutine nobody could recover it.
func (j *job) run(i int) {
	defer func() {
		if cause := recover(); cause != nil {
			held := cause // only this copy goes on the heap
			j.panicked.CompareAndSwap(nil, &held)
		}
	}()
	j.task(i)
}

// poll waits for ready, without sleeping, until it has lingered long enough.
func poll(ready func() bool) bool {
	for began := time.Now(); time.Since(began) < linger; runtime.Gosched() {
		for range 200 {
			if ready() {
				return true
			}
		}
	}
	return false
}

func help(j *job) {
	for found := true; found; {
		j.work()
		awake.Add(1)
		found = poll(func() bool {
			j = offered.Load()
			return j != nil && j.next.Load() < j.n
		})
		awake.Add(-1)
	}
}

// For calls task(i) for i in [0, n) and waits for all calls. The caller fixes
// how work is split into tasks, so results do not depend on the thread count.
// If a task panics, so does For, on the goroutine that called it.
func For(n int, task func(i int)) {
	j := &job{n: int64(n), task: task}
	j.pending.Add(n)
	if helpers := min(n, runtime.GOMAXPROCS(0)) - 1; helpers > 0 {
		offered.Store(j)
		defer offered.CompareAndSwap(j, nil)
		for range helpers - int(awake.Load()) {
			go help(j)
		}
	}
	j.work()
	if !poll(func() bool { return j.settled.Load() == j.n }) {
		j.pending.Wait()
	}
	if cause := j.panicked.Load(); cause != nil {
		panic(*cause)
	}
}

// Ranges calls task on consecutive ranges of at most size that cover [0, n).
func Ranges(n, size int, task func(lo, hi int)) {
	For((n+size-1)/size, func(i int) { task(i*size, min(n, (i+1)*size)) })
}
