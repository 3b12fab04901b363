// Package cauchy solves a system of n equations
//
//	v″ + Sv + F(z, v, v′) = 0
//
// on an interval, given v and v′ at one end or both, by the Carleman–Picard
// method. It knows nothing of where the equations came from.
//
// With v and v′ at both ends there are more conditions than the equations can
// meet, once the data hold noise. So it minimises
//
//	J(v) = ∫W|v″ + Sv + F|²dz + ε‖v‖²_H² + misfit of the data,
//
// which is called quasi-reversibility. W is the Carleman weight. A Picard step
// freezes F at the last iterate, which leaves a quadratic to minimise. If W is
// steep enough, the steps contract from any start.
//
// [Solve] does it all. Its steps are one call each:
//
//	Problem  [NewSystem]            → System
//	System   [System.InitialGuess]  → Iterate, or [System.RandomGuess] or [System.Guess]
//	         [System.Picard] or [System.Newton], or [System.Steps] for all of them
//	Iterate  [Iterate.At], [Iterate.Component]
//
// No step changes its inputs. To read the method, start at picard.go and functional.go.
package cauchy
