package datafile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The .npy format is read here because the Go libraries for it allocate
// whatever a header claims, and cannot write more than two axes from a slice.

const npyMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=])([a-zA-Z])(\d*)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

func readNPZ(job *reading, r source) (arrays, error) {
	const oneNumber = 256 // bytes, with its header
	archive, err := zip.NewReader(r, r.Size())
	if err != nil {
		return nil, fmt.Errorf("it is not a whole .npz archive (%w): write it with numpy.savez", err)
	}
	found := arrays{}
	for _, entry := range archive.File {
		a := array{name: strings.TrimSuffix(entry.Name, ".npy")}
		if job.knows(a.name) || isDiffusivity(a.name) && entry.UncompressedSize64 < oneNumber {
			if err := a.readEntry(job, entry); err != nil {
				return nil, fmt.Errorf("array %s: %w", a.name, err)
			}
		}
		if err := found.add(a); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (a *array) readEntry(job *reading, entry *zip.File) error {
	r, err := entry.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }()
	if err := a.readNPY(job, r); err != nil || a.unusable != "" {
		return err
	}
	// The checksum is verified only at the end of the entry.
	if _, err := io.ReadFull(r, make([]byte, 1)); err != io.EOF {
		return damaged(cmp.Or(err, errors.New("more values than its shape allows")))
	}
	return nil
}

func readNPYHeader(r io.Reader) (string, error) {
	prefix := make([]byte, 12)
	if _, err := io.ReadFull(r, prefix[:10]); err != nil || !bytes.HasPrefix(prefix, []byte(npyMagic)) {
		return "", errors.New("it is not in NumPy's format: write the file with numpy.savez")
	}
	if prefix[6] > 1 {
		if _, err := io.ReadFull(r, prefix[10:]); err != nil {
			return "", damaged(err)
		}
	}
	length := binary.LittleEndian.Uint32(prefix[8:])
	if length > 1<<16 {
		return "", damaged(errors.New("an oversized header"))
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(r, header); err != nil {
		return "", damaged(err)
	}
	return string(header), nil
}

func (a *array) readNPY(job *reading, r io.Reader) error {
	header, err := readNPYHeader(r)
	if err != nil {
		return err
	}
	dtype, order, shape := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if dtype == nil || order == nil || shape == nil {
		return errors.New("its header describes no plain array: save it as float64, with numpy.savez")
	}
	for _, digits := range strings.FieldsFunc(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		n, _ := strconv.Atoi(digits) // out of range gives the largest int, which count refuses
		a.shape = append(a.shape, n)
	}
	stored := number{kind: dtype[2][0], order: binary.LittleEndian}
	if stored.size, _ = strconv.Atoi(dtype[3]); dtype[1] == ">" {
		stored.order = binary.BigEndian
	}
	isText := (stored.kind == 'U' || stored.kind == 'S') && len(squeezed(a.shape)) == 0
	perSecond := 0.0
	tick := npyTick.FindStringSubmatch(header)
	if tick != nil && a.name == "t" {
		perSecond = ticksASecond[tick[1]]
	}
	switch code := dtype[2] + dtype[3]; {
	case isText && stored.kind == 'S':
		a.shape, stored.kind, stored.size = []int{stored.size}, 'u', 1
	case isText:
		a.shape, stored.kind, stored.size = []int{stored.size}, 'u', 4
	case perSecond > 0:
		stored.kind, stored.size = 'i', 8
	case stored.kind == 'm' || stored.kind == 'M':
		a.unusable = `a time in no fixed unit: save (t - t[0]) / np.timedelta64(1, "s")`
		return nil
	case stored.kind == 'c':
		a.unusable = "complex: save its real part"
		return nil
	case !slices.Contains(strings.Fields("f4 f8 i1 i2 i4 i8 u1 u2 u4 u8"), code):
		a.unusable = fmt.Sprintf("of type %.8s: convert it with astype(float)", code)
		return nil
	}
	n, err := job.admit(a.shape, order[1] == "True")
	if err != nil {
		return err
	}
	a.values, err = stored.read(r, n)
	if err != nil {
		return err
	}
	if isText {
		a.text, a.values = codePoints(a.values), nil
	} else if order[1] == "True" {
		a.values = fromColumnMajor(a.values, a.shape)
	}
	if perSecond > 0 {
		job.toSeconds(a.values, perSecond, dtype[2] == "M")
	}
	return nil
}

func writeNPZ(w io.Writer, list []array) error {
	archive := zip.NewWriter(w)
	for _, a := range list {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: a.name + ".npy", Method: zip.Store})
		if err != nil {
			return err
		}
		if _, err := entry.Write(a.npy()); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (a array) npy() []byte {
	dtype, body, shape := "<f8", littleEndian(a.values), ""
	if a.values == nil {
		runes := []rune(cmp.Or(a.text, "\x00"))
		dtype = fmt.Sprint("<U", len(runes))
		for _, r := range runes {
			body = binary.LittleEndian.AppendUint32(body, uint32(r))
		}
	}
	for _, n := range a.shape {
		shape += fmt.Sprint(n, ",")
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, shape)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n"
	prefix := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))
	return slices.Concat(prefix, []byte(header), body)
}
