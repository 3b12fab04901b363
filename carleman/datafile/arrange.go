package datafile

import (
	"fmt"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// quantity is an array that a table fills. Until it is arranged, its values are those of its series, row after row.
type quantity struct {
	array
	series []*series
}

// offsets returns what each series adds to a place.
func (q *quantity) offsets() []int32 {
	offsets := make([]int32, len(q.series))
	for i, s := range q.series {
		offsets[i] = int32(s.offset)
	}
	return offsets
}

// placer finds what the coordinates of each row add to a place in the arrays, which MaxValues keeps within an int32.
type placer struct {
	*table
	ids, places []int32
}

// of returns the places of a block, which are valid until the next call.
func (p *placer) of(b *block) []int32 {
	ids := slices.Grow(p.ids[:0], b.rows)[:b.rows]
	places := slices.Grow(p.places[:0], b.rows)[:b.rows]
	p.ids, p.places = ids, places
	clear(places)
	for k, c := range p.byRow {
		b.ids[k].unpack(ids)
		nodeOf, stride := c.nodeOf, c.stride
		for i, id := range ids {
			places[i] += int32(stride * nodeOf[id])
		}
	}
	return places
}

// eachBlock visits the blocks on all cores, in no order. It leaves some out if the work is cancelled.
func (t *table) eachBlock(visit func(i int, places []int32)) {
	const tasks = 16
	parallel.Ranges(len(t.blocks), len(t.blocks)/tasks+1, func(lo, hi int) {
		p := placer{table: t}
		for i := lo; i < hi && t.job.ctx.Err() == nil; i++ {
			visit(i, p.of(&t.blocks[i]))
		}
	})
}

// inOrder reports a table that lists the whole grid as the arrays do, so that no sample has to move.
func (t *table) inOrder(size int) bool {
	if t.rows != size || len(t.series) != len(t.quantities) {
		return false
	}
	p := placer{table: t}
	for _, b := range t.blocks {
		for i, place := range p.of(&b) {
			if int(place) != b.firstRow+i {
				return false
			}
		}
	}
	return true
}

// arrange puts each sample in its place. Places that no row fills are NaN.
// Each quantity moves into the storage that the one before has left, so that one spare array serves all.
func (t *table) arrange(size int) error {
	if t.inOrder(size) {
		return nil
	}
	if err := t.checkUnique(size); err != nil {
		return err
	}
	var spare []float64
	for _, q := range t.quantities {
		if cap(spare) < size {
			if err := t.job.reserve(8 * (size - len(spare))); err != nil {
				return err
			}
			spare = make([]float64, size)
		}
		arranged := spare[:size]
		t.scatter(q, arranged)
		spare, q.values = q.values, arranged
	}
	return t.job.ctx.Err()
}

func (t *table) scatter(q *quantity, arranged []float64) {
	if len(q.values) < len(arranged) {
		for i := range arranged {
			arranged[i] = math.NaN()
		}
	}
	offsets := q.offsets()
	t.eachBlock(func(i int, places []int32) {
		samples := q.values[t.blocks[i].firstRow*len(offsets):]
		for j, offset := range offsets {
			for row, place := range places {
				arranged[place+offset] = samples[row*len(offsets)+j]
			}
		}
	})
}

// checkUnique refuses two rows for one place. Rows and columns give different axes, so only whole rows can clash.
func (t *table) checkUnique(size int) error {
	if err := t.job.borrow(size / 8); err != nil {
		return err
	}
	taken := make([]uint64, size/64+1) // one bit for each place
	p := placer{table: t}
	for _, b := range t.blocks {
		for row, place := range p.of(&b) {
			word, bit := uint32(place)/64, uint64(1)<<(uint32(place)%64)
			if taken[word]&bit != 0 {
				return t.duplicate(b.line(row), place)
			}
			taken[word] |= bit
		}
	}
	return nil
}

// duplicate names a line whose place was taken, and the line that took it.
func (t *table) duplicate(line int, place int32) error {
	earlier := 0
	p := placer{table: t}
	for _, b := range t.blocks {
		row := slices.Index(p.of(&b), place)
		if row >= 0 {
			earlier = b.line(row)
			break
		}
	}
	remedy := "remove one, or average them"
	if t.job.clock != nil {
		remedy += "; clock times need their date after a day, and enough digits to differ"
	}
	return fmt.Errorf("line %d duplicates the coordinates of line %d: %s", line, earlier, remedy)
}
