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
	return func(x, _, z float64) float64 { return sumAt(inclusions, x, 0, z) }
}

// RandomSolid returns the inclusions of Random(seed) in three dimensions. Each is
// as wide in y as in x, and has its own place along y. It vanishes outside (−0.95, 0.95)³.
func RandomSolid(seed uint64) field.Func {
	const stream = 0x736f6c69
	rng := rand.New(rand.NewPCG(seed, stream))
	inclusions, _ := randomInclusions(seed)
	for i := range inclusions {
		inclusions[i].Y = (reach - inclusions[i].Width) * (2*rng.Float64() - 1)
	}
	return func(x, y, z float64) float64 { return sumAt(inclusions, x, y, z) }
}

// reach is how far from the centre a random inclusion can extend.
const reach = 0.95

// inclusion has the place, the size and the height of a Bump.
type inclusion struct {
	Bump
	shape shape
}

type shape int

const (
	bump shape = iota
	ellipsoid
	cuboid
)

func (in inclusion) at(x, y, z float64) float64 {
	dx, dy, dz := x-in.X, y-in.Y, z-in.Z
	switch in.shape {
	case ellipsoid:
		return in.Height * indicator(within(math.Hypot(math.Hypot(dx, dy)/in.Width, dz/in.Thickness), 1))
	case cuboid:
		return in.Height * indicator(within(dx, in.Width) && within(dy, in.Width) && within(dz, in.Thickness))
	}
	return in.At(x, y, z)
}

func sumAt(inclusions []inclusion, x, y, z float64) (sum float64) {
	for _, in := range inclusions {
		sum += in.at(x, y, z)
	}
	return sum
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
func randomInclusions(seed uint64) (inclusions []inclusion, sharp int) {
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

// randomInclusion returns a bump, or if sharp an ellipsoid or a cuboid.
func randomInclusion(rng *rand.Rand, sharp bool) inclusion {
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
		return inclusion{b, bump}
	case rng.IntN(2) == 0:
		return inclusion{b, ellipsoid}
	}
	return inclusion{b, cuboid}
}
