// Package reduce turns the paper's inverse problem into a problem for package cauchy.
//
// v = u_t solves v_t = Δv + cv, and c = (v(x, 0) − Δp)/p. Expand v along the faces and in time,
//
//	v(x′, z, t) = Σ vₘₙ(z)·Ψₘ(x′)·ψₙ(t),
//
// and test the equation with each product Ψₘψₙ. That leaves v″ + Sv + F(v) = 0
// in z, with v = P and v′ = Q on the faces. In the order of the paper:
//
//	space.go         the basis, and the units
//	boundary.go      P and Q, from the samples
//	equation.go      S, and the whole problem
//	nonlinearity.go  F
//	system.go        the solver's system
//	solution.go      c, from v
//
// Data and fields are in the user's units. Everything between them is dimensionless.
package reduce
