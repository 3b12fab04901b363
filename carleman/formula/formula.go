// Package formula reads functions of position, or of position and time, from text such as "exp(-x^2)*(z>0)".
package formula

import (
	"fmt"
	"math"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/carlemanlab/carlemanlab/carleman/field"
)

// Help lists what a formula may hold beside its variables.
const Help = "pi, + - * / ^ %, exp log sqrt abs sin cos tan tanh min max, and TEST ? A : B; " +
	"a test such as (x>0) counts as 1 or 0"

var formulaFunctions = map[string]func(float64) float64{
	"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "tanh": math.Tanh,
}

// InSpace reads a formula in x, y and z, and lists those that it uses.
// The function is not safe for concurrent use.
func InSpace(text string) (_ field.Func, uses []string, _ error) { return parse(text, "z") }

// OnFace reads a formula in x, y and t, and lists those that it uses.
// The function takes t as its last argument, and is not safe for concurrent use.
func OnFace(text string) (_ field.Func, uses []string, _ error) { return parse(text, "t") }

func parse(text, third string) (_ field.Func, uses []string, _ error) {
	env := map[string]any{"x": 0.0, "y": 0.0, third: 0.0, "pi": math.Pi}
	program, err := compileFormula(text, env)
	if err == nil {
		err = checkGivesNumber(program, env)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w\nuse x, y, %s, %s", err, third, Help)
	}
	for _, name := range []string{"x", "y", third} {
		if mentions(program, name) {
			uses = append(uses, name)
		}
	}
	var machine vm.VM
	return func(x, y, z float64) float64 {
		env["x"], env["y"], env[third] = x, y, z
		value, _ := machine.Run(program, env) // a failure gives NaN, which the library reports with its place
		number, _ := toNumber(value)
		return number
	}, uses, nil
}

// compileFormula takes the steps of expr.Compile, but rewrites the tree before any type is checked. With
// expr.Patch the checker runs twice, and the second time overlooks mistakes in the arguments of calls.
func compileFormula(text string, env map[string]any) (*vm.Program, error) {
	config := conf.CreateNew()
	for _, option := range formulaOptions(env) {
		option(config)
	}
	for name := range config.Disabled {
		delete(config.Builtins, name)
	}
	tree, err := parser.ParseWithConfig(text, config)
	if err != nil {
		return nil, err
	}
	ast.Walk(&tree.Node, numberPlaces{})
	_, err = checker.Check(tree, config)
	if err != nil {
		return nil, err
	}
	return compiler.Compile(tree, config)
}

func formulaOptions(env map[string]any) []expr.Option {
	options := []expr.Option{
		expr.Env(env),
		expr.DisableAllBuiltins(),
		expr.EnableBuiltin("min"),
		expr.EnableBuiltin("max"),
	}
	for name, f := range formulaFunctions {
		apply := func(args ...any) (any, error) {
			number, _ := toNumber(args[0])
			return f(number), nil
		}
		options = append(options, expr.Function(name, apply, new(func(any) float64)))
	}
	return append(options, conversions()...)
}

// checkGivesNumber tries the formula at one point, since not every type is known before it runs.
func checkGivesNumber(program *vm.Program, env map[string]any) error {
	value, err := expr.Run(program, env)
	if err != nil {
		return err
	}
	_, ok := toNumber(value)
	if !ok {
		return fmt.Errorf("it gives %v, which is not a number", value)
	}
	return nil
}

func mentions(program *vm.Program, variable string) bool {
	isVariable := func(node ast.Node) bool {
		identifier, ok := node.(*ast.IdentifierNode)
		return ok && identifier.Value == variable
	}
	return ast.Find(program.Node(), isVariable) != nil
}
