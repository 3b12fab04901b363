package datafile

import (
	"errors"
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// coordinatePart is one coordinate in the rows of a chunk. Each distinct text is parsed once.
type coordinatePart struct {
	whole     *coordinate
	separator byte
	known     int        // the texts that whole had. Ids from here on are those of fresh.
	fresh     dictionary // the texts that it lacked
	values    []float64  // of those
	ids       []int32    // by row
	packed    sequence   // the same
	joined    []byte     // a date and a time from two cells

	// In a sorted table, a row repeats the id of the row before, or takes the next.
	last, step int
	doubt      int // in that guess: a miss adds tuned.GuessMiss, and a hit takes 1
}

// add takes the coordinate from the cells of a row.
func (p *coordinatePart) add(cells [][]byte, use *clockUse, numbers *numberReader) error {
	text, date := cells[p.whole.column], p.whole.date
	if date >= 0 && date < len(cells) && slices.Contains(text, ':') {
		p.joined = append(append(append(p.joined[:0], cells[date]...), ' '), text...)
		text = p.joined
	}
	if p.addKnown(text) {
		return nil
	}
	v, err := p.parse(text, use, numbers)
	if err == nil {
		p.addNew(text, v)
	}
	return err
}

// addGuess adds a row if the cell at a place is one of the two that are likely, and returns its end, or −1.
func (p *coordinatePart) addGuess(text []byte, at int) int {
	if p.doubt > tuned.GuessPatience || p.whole.quoted || p.fresh.quoted {
		return -1
	}
	for range 2 {
		id := p.last + p.step
		guess := p.text(id)
		end := at + len(guess)
		if guess != "" && end < len(text) && endsCell(text[end], p.separator) && string(text[at:end]) == guess {
			p.last = id
			p.doubt = max(0, p.doubt-1)
			p.ids = append(p.ids, int32(id))
			return end
		}
		p.step = 1 - p.step
	}
	return -1
}

// text returns "" for an id that has none.
func (p *coordinatePart) text(id int) string {
	if id < p.known {
		return p.whole.texts[id]
	}
	if id-p.known < len(p.fresh.texts) {
		return p.fresh.texts[id-p.known]
	}
	return ""
}

// addKnown adds a row, if its text has been met.
func (p *coordinatePart) addKnown(text []byte) bool {
	key := spell(text)
	id, known := p.whole.find(key, text)
	if !known {
		id, known = p.fresh.find(key, text)
		id += p.known
	}
	if !known {
		return false
	}
	change := tuned.GuessMiss
	if uint(id-p.last) <= 1 {
		change = -1
	}
	p.doubt = min(max(0, p.doubt+change), 4*tuned.GuessPatience)
	p.last = id
	p.ids = append(p.ids, int32(id))
	return true
}

func (p *coordinatePart) addNew(text []byte, v float64) {
	p.last = p.known + len(p.values)
	p.values = append(p.values, v)
	p.fresh.enter(text, p.separator)
	p.ids = append(p.ids, int32(p.last))
}

// parse reads a text that is new. Clock times get their values once all are known.
func (p *coordinatePart) parse(text []byte, use *clockUse, numbers *numberReader) (v float64, err error) {
	if *use == undecided {
		*use = plainNumbers
		if p.whole.name == "t" && isStamp(string(text)) {
			*use = clockTimes
		}
	}
	switch {
	case *use == plainNumbers:
		v, err = numbers.read(text)
	case len(text) == 0:
		v = math.NaN()
	case !isStamp(string(text)):
		err = errors.New("it is not a time like those above: correct it, or remove the row")
	}
	if math.IsNaN(v) {
		err = errors.New("the coordinate is missing: fill it in, or remove the row")
	}
	return v, err
}
