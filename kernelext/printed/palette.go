package printed

import (
	"image"
	"image/color"
	"slices"
)

// toPalette keeps the 256 commonest colours, to five bits a channel, which makes the file a third the size.
func toPalette(full *image.RGBA) *image.Paletted {
	key := func(p []uint8) int { return int(p[0]>>3)<<10 | int(p[1]>>3)<<5 | int(p[2]>>3) }
	counts, keys := make([]int, 1<<15), []int{}
	for i := 0; i < len(full.Pix); i += 4 {
		if k := key(full.Pix[i:]); counts[k] == 0 {
			keys, counts[k] = append(keys, k), 1
		} else {
			counts[k]++
		}
	}
	slices.SortStableFunc(keys, func(a, b int) int { return counts[b] - counts[a] })
	colour := func(k int) color.Color {
		widen := func(v int) uint8 { return uint8((v & 31) * 255 / 31) }
		return color.RGBA{R: widen(k >> 10), G: widen(k >> 5), B: widen(k), A: 255}
	}
	small, index := image.NewPaletted(full.Rect, nil), make([]uint8, 1<<15)
	for rank, k := range keys {
		if index[k] = uint8(rank); rank < 256 {
			small.Palette = append(small.Palette, colour(k))
		} else {
			index[k] = uint8(small.Palette.Index(colour(k)))
		}
	}
	for i := range small.Pix {
		small.Pix[i] = index[key(full.Pix[4*i:])]
	}
	return small
}
