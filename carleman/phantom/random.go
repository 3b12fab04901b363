package phantom

import (
	"math"
	"math/rand/v2"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Kind says what the edges of a phantom are like.
type Kind string

// The kinds of Random.
const (
	Smooth Kind = "smooth"
	Sharp  Kind = "sharp"
	Mixed  Kind = "mixed"
)

// Random returns a phantom in two dimensions: one to three inclusions, which are all smooth, all sharp
// or mixed. Each has its own height, of either sign and of size 0.5 to 4, and they add where they
// overlap. It vanishes outside (−0.95, 0.95)². A seed gives the same phantom on every machine.
func Random(seed uint64) field.Func {
	inclusions, _ := randomInclusions(seed)
	return func(x, _, z float64) float64 {
		sum := 0.0
		for _, inclusion := range inclusions {
			sum += inclusion(x, 0, z)
		}
		return sum
	}
}

// KindOf returns the kind of Random(seed).
func KindOf(seed uint64) Kind {
	inclusions, sharp := randomInclusions(seed)
	switch sharp {
	case 0:
		return Smooth
	case len(inclusions):
		return Sharp
	}
	return Mixed
}

// randomInclusions also returns how many of them are sharp.
func randomInclusions(seed uint64) (inclusions []field.Func, sharp int) {
	const stream = 0x7068616e // keeps it apart from noise of the same seed
	rng := rand.New(rand.NewPCG(seed, stream))
	sharpShare := float64(rng.IntN(3)) / 2
	for range 1 + rng.IntN(3) {
		isSharp := rng.Float64() < sharpShare
		if isSharp {
			sharp++
		}
		inclusions = append(inclusions, randomInclusion(rng, isSharp))
	}
	return inclusions, sharp
}

// randomInclusion returns a bump, or if sharp an ellipse or a rectangle.
func randomInclusion(rng *rand.Rand, sharp bool) field.Func {
	const reach = 0.95
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }
	b := Bump{Width: between(0.4, 0.8), Thickness: between(0.35, 0.65), Height: 0.5 * math.Pow(8, rng.Float64())}
	if sharp {
		// About the size of the bump at half its height.
		b.Width *= 0.7
		b.Thickness *= 0.7
	}
	b.X = between(b.Width-reach, reach-b.Width)
	b.Z = between(b.Thickness-reach, reach-b.Thickness)
	if rng.IntN(2) == 0 {
		b.Height = -b.Height
	}
	switch {
	case !sharp:
		return b.At
	case rng.IntN(2) == 0:
		return func(x, _, z float64) float64 {
			return b.Height * indicator(within(math.Hypot((x-b.X)/b.Width, (z-b.Z)/b.Thickness), 1))
		}
	}
	return func(x, _, z float64) float64 {
		return b.Height * indicator(within(x-b.X, b.Width) && within(z-b.Z, b.Thickness))
	}
}
