// Package phantom holds coefficients with known answers, on the box (−1, 1)ᵈ.
// Each is a field.Func.
package phantom

import (
	"fmt"
	"math"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Test1 is the paper's smooth ellipse, exp(−r²/(0.55² − r²)) with
// r² = 0.35x² + (z − 0.4)². The paper prints the exponent without its minus
// sign, but says that the maximum is 1.
func Test1(x, _, z float64) float64 { return mollifier((0.35*x*x + (z-0.4)*(z-0.4)) / (0.55 * 0.55)) }

// Test2 is the paper's two bars, which run past the sides of the box to |x| = 3.2.
func Test2(x, _, z float64) float64 { return indicator(within(x, 3.2) && within(math.Abs(z)-0.6, 0.2)) }

// Test3 is a letter T. The paper gives no geometry, so this one is our own.
func Test3(x, _, z float64) float64 {
	return indicator(within(x, 0.6) && within(z-0.5, 0.2) || within(x, 0.2) && within(z+0.1, 0.6))
}

// Ellipsoid is Test1 turned about the z axis, for three dimensions. Its centre is (0, 0, 0.4).
func Ellipsoid(x, y, z float64) float64 { return Test1(math.Hypot(x, y), 0, z) }

// Pair is two inclusions in three dimensions: a source near the upper face
// and a sink near the lower.
func Pair(x, y, z float64) float64 {
	return Bump{X: -0.25, Y: 0.2, Z: 0.45, Width: 0.7, Thickness: 0.5, Height: 1}.At(x, y, z) +
		Bump{X: 0.25, Y: -0.2, Z: -0.45, Width: 0.7, Thickness: 0.5, Height: -1}.At(x, y, z)
}

// Bump is a smooth inclusion that vanishes outside an ellipsoid.
type Bump struct {
	X, Y, Z          float64 // the centre
	Width, Thickness float64 // the semi-axes along the faces and across them
	Height           float64
}

// At evaluates the bump.
func (b Bump) At(x, y, z float64) float64 {
	x, y, z = (x-b.X)/b.Width, (y-b.Y)/b.Width, (z-b.Z)/b.Thickness
	return b.Height * mollifier(x*x+y*y+z*z)
}

func mollifier(r2 float64) float64 {
	if r2 >= 1 {
		return 0
	}
	return math.Exp(-r2 / (1 - r2))
}

// within counts a node on an edge as outside, whatever rounding says.
func within(x, half float64) bool { return math.Abs(x) < half-1e-9 }

func indicator(inside bool) float64 {
	if inside {
		return 1
	}
	return 0
}

// Named returns test1, test2, test3, ellipsoid or pair, and its number of dimensions.
func Named(name string) (c field.Func, dim int, err error) {
	known := []struct {
		name string
		c    field.Func
		dim  int
	}{{"test1", Test1, 2}, {"test2", Test2, 2}, {"test3", Test3, 2}, {"ellipsoid", Ellipsoid, 3}, {"pair", Pair, 3}}
	var names []string
	for _, p := range known {
		if p.name == name {
			return p.c, p.dim, nil
		}
		names = append(names, p.name)
	}
	return nil, 0, fmt.Errorf("phantom: there is no %q: choose from %s", name, strings.Join(names, ", "))
}
