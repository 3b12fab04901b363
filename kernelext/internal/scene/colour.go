package scene

import (
	"fmt"
	"image/color"
)

// Colour is 0xRRGGBB.
type Colour uint32

// Missing is the colour of NaN in a heat map.
const Missing Colour = 0xd9d9d9

// ViridisStops samples the perceptually uniform viridis map at equal steps.
var ViridisStops = []Colour{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

// lineColours are Okabe and Ito's, which colour-blind readers can tell apart.
var lineColours = []Colour{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}

// Viridis returns the colour at a fraction of the scale.
func Viridis(fraction float64) (c Colour) {
	at := max(0, min(fraction, 1)) * float64(len(ViridisStops)-1)
	i := min(int(at), len(ViridisStops)-2)
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(ViridisStops[i]>>shift&0xff), float64(ViridisStops[i+1]>>shift&0xff)
		c |= Colour(from+(to-from)*(at-float64(i))+0.5) << shift
	}
	return c
}

// NRGBA returns the colour with an opacity out of 255.
func (c Colour) NRGBA(alpha uint8) color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: alpha}
}

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }
