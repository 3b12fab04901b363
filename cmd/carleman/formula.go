package main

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

	"github.com/carlemanlab/carlemanlab/carleman"
)

const formulaHelp = "use x, y, z, pi, + - * / ^ %, exp log sqrt abs sin cos tan tanh min max, and TEST ? A : B; " +
	"a test such as (z>0) counts as 1 or 0"

var formulaFunctions = map[string]func(float64) float64{
	"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "tanh": math.Tanh,
}

// parseFormula reads the value of the named flag. The function that it returns is not safe for concurrent use.
func parseFormula(name, text string) (_ carleman.Func, dim int, _ error) {
	env := map[string]any{"x": 0.0, "y": 0.0, "z": 0.0, "pi": math.Pi}
	program, err := compileFormula(text, env)
	if err == nil {
		err = checkGivesNumber(program, env)
	}
	if err != nil {
		return nil, 0, usagef("--%s: %w\n%s", name, err, formulaHelp)
	}
	dim = 2
	if ast.Find(program.Node(), isY) != nil {
		dim = 3
	}
	var machine vm.VM
	return func(x, y, z float64) float64 {
		env["x"], env["y"], env["z"] = x, y, z
		value, _ := machine.Run(program, env) // a failure gives NaN, which the library reports with its place
		number, _ := toNumber(value)
		return number
	}, dim, nil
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

// isY recognises the variable that makes a formula three-dimensional.
func isY(node ast.Node) bool {
	identifier, ok := node.(*ast.IdentifierNode)
	return ok && identifier.Value == "y"
}
