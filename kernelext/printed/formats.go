package printed

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image/png"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

var encoders = map[string]func(*layout) ([]byte, error){"pdf": encodePDF, "svg": encodeSVG, "png": encodePNG}

func encodePDF(l *layout) ([]byte, error) {
	canvas := newPDF(l.width, l.height)
	l.draw(vector{canvas})
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

func encodeSVG(l *layout) ([]byte, error) {
	canvas := vgsvg.NewWith(vgsvg.UseWH(l.width, l.height), vgsvg.EmbedFonts(true))
	l.draw(vector{canvas})
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	// gonum/plot calls its PNG images JPEG, and not every program looks at the bytes.
	return bytes.ReplaceAll(out.Bytes(), []byte(`href="data:image/jpg;`), []byte(`href="data:image/png;`)), err
}

func encodePNG(l *layout) ([]byte, error) {
	// A poster at full resolution would take gigabytes.
	const largestPage = 300 * vg.Millimeter
	dpi := printResolution
	if l.width*l.height > largestPage*largestPage {
		dpi /= 2
	}
	canvas := newBitmap(l.size(), dpi)
	l.draw(canvas)
	var out bytes.Buffer
	err := png.Encode(&out, canvas.rgba())
	if err != nil {
		return nil, err
	}
	return withResolution(out.Bytes(), dpi), nil
}

// withResolution adds the pHYs chunk, which package png does not write. Without it a PNG has no size on paper.
func withResolution(picture []byte, dpi int) []byte {
	const (
		afterHeader = 33 // the signature and the IHDR chunk
		dataLength  = 9
		inMetres    = 1
	)
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	body := []byte("pHYs")
	body = binary.BigEndian.AppendUint32(body, perMetre)
	body = binary.BigEndian.AppendUint32(body, perMetre)
	body = append(body, inMetres)
	length := binary.BigEndian.AppendUint32(nil, dataLength)
	checksum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body))
	return slices.Concat(picture[:afterHeader], length, body, checksum, picture[afterHeader:])
}
