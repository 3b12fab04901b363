package datafile

import "math"

// sequence holds one integer for each row of a chunk, in little room. In a sorted table, ids and line
// numbers are a few runs of equal steps. Otherwise they are listed.
type sequence struct {
	runs   []run
	listed []uint16
}

type run struct{ first, step, length int32 }

func pack(values []int32) sequence {
	const runsWorth = 6 // listed values take as much room as one run
	var s sequence
	listable := true
	for rest := values; len(rest) > 0; {
		r := leadingRun(rest)
		s.runs = append(s.runs, r)
		rest = rest[r.length:]
		if listable && len(s.runs) > runsWorth && runsWorth*len(s.runs) > len(values)-len(rest) {
			listed := list(values)
			if listed != nil {
				return sequence{listed: listed}
			}
			listable = false
		}
	}
	return s
}

func leadingRun(values []int32) run {
	r := run{first: values[0], length: 1}
	if len(values) > 1 {
		r.step = values[1] - values[0]
	}
	for int(r.length) < len(values) && values[r.length]-values[r.length-1] == r.step {
		r.length++
	}
	return r
}

// list returns nil if a value does not fit.
func list(values []int32) []uint16 {
	listed := make([]uint16, len(values))
	for i, v := range values {
		if v > math.MaxUint16 {
			return nil
		}
		listed[i] = uint16(v)
	}
	return listed
}

// unpack fills values, which is as long as what was packed.
func (s sequence) unpack(values []int32) {
	for i, v := range s.listed {
		values[i] = int32(v)
	}
	for _, r := range s.runs {
		for i := range values[:r.length] {
			values[i] = r.first + int32(i)*r.step
		}
		values = values[r.length:]
	}
}

// block is what stays of a chunk, beside its samples.
type block struct {
	firstRow, rows int
	linesAbove     int
	lines          sequence
	ids            []blockIDs // for each coordinate that comes with the row
}

// blockIDs are the ids of one coordinate, as the chunk numbered them.
type blockIDs struct {
	sequence
	known int32   // the ids below it are those of the coordinate
	fresh []int32 // the coordinate's ids for the others
}

func (b *blockIDs) unpack(ids []int32) {
	b.sequence.unpack(ids)
	if len(b.fresh) == 0 {
		return
	}
	for i, id := range ids {
		if id >= b.known {
			ids[i] = b.fresh[id-b.known]
		}
	}
}

func (b *block) line(row int) int {
	lines := make([]int32, b.rows)
	b.lines.unpack(lines)
	return b.linesAbove + int(lines[row])
}

func (s sequence) bytes() int { return 12*len(s.runs) + 2*len(s.listed) }
