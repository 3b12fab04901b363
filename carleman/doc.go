// Package carleman recovers the coefficient c in u_t = DΔu + cu from u and
// u_z on two opposite faces of a box, by the Carleman–Picard method of Abney,
// Le, Nguyen and Peters.
//
// [Reconstruct] does it all. Its steps are one call each:
//
//	Data      [EstimateNoise]        → Noise
//	          [SelectCutoff]         → Cutoff
//	          [Project]              → Boundary
//	Boundary  [SelectWeights]        → Weights
//	          [NewSystem]            → System
//	System    [System.InitialGuess]  → Iterate
//	          [System.Picard], or [System.Steps] for all of them
//	Iterate   [Iterate.Coefficient]  → Field
//	          [System.Assess]        → Verdict
//
// This package is the front door. The steps are taken by package cauchy, which
// also solves equations of your own. Packages field and measure hold the values.
//
// No step changes its inputs. Data and fields are in the user's units.
// Everything between them is dimensionless: lengths are in units of half the
// distance between the faces, L, times in units of L²/D, and u is scaled so
// that p is 2 on average. The paper's tests are in those units already.
package carleman
