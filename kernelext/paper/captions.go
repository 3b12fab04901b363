package paper

import "fmt"

// The captions are plain text. Each stands alone, since an author may take one figure only.

const mismatchCaption = "How much of the data the truncated basis misses. " +
	"The data are simulated for Test 1, with no noise. " +
	"Each panel shows the mismatch φ between the data and their fit on the upper face, " +
	"for the numbers of basis functions along the face and in time that its title gives. " +
	"Each panel has its own colour scale."

// noisyData says where the data of a picture come from.
var noisyData = fmt.Sprintf("The data are simulated, with %g%% multiplicative uniform noise (seed %d).",
	100*noiseLevel, pictureSeed)

const oneFunction = "The data of Test 2 do not vary along the faces, " +
	"so the Carleman method solves it with one lateral function, as a problem in depth alone."

func testCaption(test int) string {
	subject := []string{"a smooth bump", "two bars", "a letter T of our own design"}[test-1]
	caption := fmt.Sprintf("Test %d, %s, by the Carleman method. %s ", test, subject, noisyData) +
		"(a) The true coefficient. " +
		"(b) The reconstruction on the same colour scale; the dashed line is where the truth has half its height. " +
		"(c) The relative change that each step makes, in the maximum norm. " +
		"The cut-off and the weights were chosen from the data."
	if test == 2 {
		caption += " " + oneFunction
	}
	return caption
}

var refinedCaption = "The three tests by the Carleman method (a–c), " +
	"and after refinement by fitting the heat equation to the same data (d–f). " + noisyData +
	" They come from a grid twice as fine as in the other figures. " +
	"The prior was picked per test, knowing the truth: " +
	"small curvature for Test 1, and total variation for Tests 2 and 3. " +
	oneFunction + " All panels share one colour scale. Dashed lines are where the truth has half its height."

var tableCaption = fmt.Sprintf("The Carleman method on simulated data with %g%% multiplicative uniform noise: "+
	"our median and range over seeds 1 to %d, beside the published values. %s The shape of Test 3 is our own.",
	100*noiseLevel, seeds, oneFunction)
