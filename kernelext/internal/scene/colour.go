package scene

import (
	"fmt"
	"image/color"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Colour is 0xRRGGBB.
type Colour uint32

// Missing is the colour of NaN in a heat map.
const Missing Colour = 0xd9d9d9

// palettes samples each colour map at equal steps. All but the last rise evenly in lightness.
var palettes = map[string][]Colour{
	"viridis": {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
	"magma":   {0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf},
	"cividis": {0x00224e, 0x123570, 0x3b496c, 0x575d6d, 0x707173, 0x8a8678, 0xa59c74, 0xc3b369, 0xe1cc55, 0xfee838},
	"grey":    {0x111111, 0xffffff},

	figure.Diverging: {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b},
}

// lineColours are Okabe and Ito's, which colour-blind readers can tell apart.
var lineColours = []Colour{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}

// blend returns the colour at a fraction of the way through a palette.
func blend(stops []Colour, fraction float64) (c Colour) {
	at := max(0, min(fraction, 1)) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(stops[i]>>shift&0xff), float64(stops[i+1]>>shift&0xff)
		c |= Colour(from+(to-from)*(at-float64(i))+0.5) << shift
	}
	return c
}

// NRGBA returns the colour with an opacity out of 255.
func (c Colour) NRGBA(alpha uint8) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: alpha}
}

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }
