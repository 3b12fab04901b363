package datafile

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

// sameAsStrconv reports whether parseDecimal took the text, and fails if it then differs.
func sameAsStrconv(t *testing.T, text string) bool {
	got, _, end := parseDecimal([]byte(text), 0, ';')
	if end < 0 {
		return false
	}
	want, err := strconv.ParseFloat(plainNumber.Replace(text[:end]), 64)
	if err != nil || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%q gives %v, want %v, %v", text[:end], got, want, err)
	}
	return end == len(text)
}

func TestDecimalsAreCorrectlyRounded(t *testing.T) {
	const trials = 50_000
	random := rand.New(rand.NewPCG(1, 2))
	taken := 0
	for range trials {
		v := random.NormFloat64() * math.Pow(10, 80*random.Float64()-40)
		if sameAsStrconv(t, fmt.Sprint(v)) {
			taken++
		}
		sameAsStrconv(t, fmt.Sprintf("%.*e", random.IntN(22), v))
		sameAsStrconv(t, fmt.Sprintf("%.*f", random.IntN(30), v))
		sameAsStrconv(t, fmt.Sprint(random.Uint64()>>random.IntN(14))) // ties, from 2⁵³ on
		middle := new(big.Float).SetPrec(64).SetFloat64(v)
		middle.Add(middle, big.NewFloat((math.Nextafter(v, 0)-v)/2))
		sameAsStrconv(t, middle.Text('e', 15+random.IntN(4)))
	}
	if taken < 0.99*trials {
		t.Errorf("only %d of %d were read without strconv", taken, trials)
	}
}

func FuzzDecimal(f *testing.F) {
	for _, seed := range []string{"-0", "1.", "0,5D+3", "9007199254740993", "9.999999999999999999e63", "1e", "1e-400"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { sameAsStrconv(t, text) })
}

// outcome is all that reading a table gives, as text.
func outcome(t *testing.T, text []byte, chunkSize int, quick bool) string {
	job := newReading(t.Context(), dataLayout)
	job.chunkSize = chunkSize
	table, err := newTable(job, bytes.NewReader(text))
	if err != nil {
		return err.Error()
	}
	if !quick {
		table.roles = nil
	}
	found, err := table.read(bytes.NewReader(text))
	return fmt.Sprint(found, job.notes, err)
}

// checkChunks compares chunks of several sizes, on the quick path, with one chunk that is read row by row.
func checkChunks(t *testing.T, text []byte, sizes ...int) string {
	t.Helper()
	want := outcome(t, text, len(text)+1, false)
	for _, size := range sizes {
		got := outcome(t, text, size, true)
		if got != want {
			t.Fatalf("in chunks of %d bytes: got %.300s\nwant %.300s\nfrom %q", size, got, want, text)
		}
	}
	return want
}

func awkwardTables() []string {
	clean := long("x,z,t,f,g,p,lower", "%v,%v,%v,%v.25,%ve-3,2,\"convective:1,1\"")
	rows := strings.SplitAfter(clean, "\n")
	body := rows[1:]
	rand.New(rand.NewPCG(3, 4)).Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return []string{
		clean,
		strings.Join(rows, ""),
		clean[:len(clean)/2] + "\n# joined\n" + clean,
		strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(long("a title\n\nx;z;t;f;g\nm;m;s;K;K/m", "%v;%v;%v;%v.5;%v;"), ".", ","),
		strings.ReplaceAll(long("x,z,t,f,g", `"%v",%v,%v,"%v.5",%v`), ".", ","),
		long("# x z t f g", " %.18e  %.18e %.18e %.18e %.18e "),
		long("id\tx\tz\tt\tf\tg\tD", "a b\t%v\t%v\t10:00:%02.0f\t%v\t%v\t%[3]v"),
		long("x,z,t,f,g,remark", plainRow+",\"a,\n1,2,3,4,5\n\"\"b\"\"\""),
	}
}

func TestChunksAndThreadsDoNotMatter(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	random := rand.New(rand.NewPCG(5, 6))
	inserts := []string{"", "\n", "\r", "\"", ",", ";", " ", "\t", "#", ".", "1", "e", "NaN", "\u00a0", "\x1a"}
	for _, text := range awkwardTables() {
		checkChunks(t, []byte(text), 1, 7, 64, 1000)
		for range 25 {
			at := random.IntN(len(text) - 2)
			damaged := text[:at] + inserts[random.IntN(len(inserts))] + text[at+random.IntN(3):]
			checkChunks(t, []byte(damaged), 16+random.IntN(200))
		}
	}
}

func TestTheFirstFaultKeepsItsLine(t *testing.T) {
	for row, phrase := range map[string]string{
		"0;0;99;oops;1": `line 100: column f: "oops" is not`,
		"0;0;99;1,5;1":  `line 100: column f: "0.7" has a point and "1,5" a comma`,
		"0;;99;1;1":     "line 100: column z: the coordinate is missing",
		"0;0;99;\"1;1":  "line 100: a quoted cell does not end",
		"0;0;3;1;1":     "line 100 duplicates the coordinates of line 5",
	} {
		lines := strings.Split(long("x;z;t;f;g", "%v;%v;%v;%v;%v"), "\n")
		lines[99], lines[149] = row, row
		if strings.Contains(row, `"`) {
			lines[149] = ""
		}
		got := checkChunks(t, []byte(strings.Join(lines, "\n")), 1, 30, 500)
		if !strings.Contains(got, phrase) {
			t.Errorf("got %s, want %s", got, phrase)
		}
	}
}

func TestRowsInAnyOrder(t *testing.T) {
	rows := strings.SplitAfter(long("x,z,t,f,g", plainRow), "\n")
	body := rows[1:]
	rand.New(rand.NewPCG(7, 8)).Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	want(t, stored(t, "d.csv", strings.Join(rows, "")), Given{P: 1, Diffusivity: 1})
}

func TestSequencesComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, limit := range []int32{1, 3, 1 << 16, 1 << 20} {
		values, got := make([]int32, 300), make([]int32, 300)
		for i := range values {
			values[i] = random.Int32N(limit)
		}
		pack(values).unpack(got)
		if fmt.Sprint(got) != fmt.Sprint(values) {
			t.Errorf("got %v, want %v", got, values)
		}
	}
}

// counted is a source that adds up what is read from it.
type counted struct {
	source
	bytes int
}

func (c *counted) ReadAt(p []byte, at int64) (int, error) {
	n, err := c.source.ReadAt(p, at)
	c.bytes += n
	return n, err
}

func TestATableIsReadOnce(t *testing.T) {
	text := []byte("x,z,t,f,g\n")
	for n := range 100_000 {
		text = fmt.Appendf(text, "%d,%d,%d,2.5,0.5\n", n%100, n/100%2, n/200)
	}
	file := &counted{source: bytes.NewReader(text)}
	fixture.Must(readTable(newReading(t.Context(), dataLayout), file))
	if file.bytes > len(text)*11/10 {
		t.Errorf("read %d bytes of %d", file.bytes, len(text))
	}
}

func FuzzChunks(f *testing.F) {
	for _, text := range awkwardTables() {
		f.Add([]byte(text[:300]), uint8(20))
	}
	f.Fuzz(func(t *testing.T, text []byte, size uint8) { checkChunks(t, text, 1+int(size)) })
}
