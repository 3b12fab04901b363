// Package exercise checks a student's answers to the exercises of the course.
// The answers are in this package's other files, so read those last.
package exercise

import (
	"fmt"
	"math"

	"github.com/carlemanlab/carlemanlab/kernelext"
)

// Blank stands where a number is still to be filled in.
var Blank = math.NaN()

// The marks that begin a verdict. The course's own tests look for them.
const (
	right = "✓ Right."
	wrong = "✗ Not yet."
)

// Check says whether an answer to the exercise of that name is right. A wrong
// answer does not stop the cell, so Run All passes exercises that are still blank.
func Check(name string, answer any) {
	q, ok := questions[name]
	if !ok {
		kernelext.Check(fmt.Errorf("exercise: there is no exercise %q: keep the name that the cell came with", name))
	}
	kernelext.Show(q.verdict(answer))
}

// question is one exercise.
type question struct {
	// judge returns nil for a right answer, and otherwise a nudge that does not give the answer away.
	judge func(answer any) error
	// mistake returns a likely wrong answer. A test makes sure that judge refuses it.
	mistake func() any
}

var questions = map[string]question{}

// define adds an exercise. Its name is that of its lesson, without the number, and then its own number.
func define(name string, q question) {
	if _, taken := questions[name]; taken {
		panic("exercise: two exercises are named " + name)
	}
	questions[name] = q
}

func (q question) verdict(answer any) (text string) {
	defer func() {
		if cause := recover(); cause != nil {
			text = fmt.Sprintf("%s Your answer could not be used: %v.", wrong, cause)
		}
	}()
	if err := q.judge(answer); err != nil {
		return fmt.Sprint(wrong, " ", err)
	}
	return right
}
