package main

import (
	"fmt"
	"math"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm"

	"github.com/carlemanlab/carlemanlab/carleman"
)

const formulaHelp = "use x, y, z, pi, + - * / ^, exp log sqrt abs sin cos tan tanh min max, and TEST ? A : B"

// usesY looks for the variable that makes a formula three-dimensional.
type usesY bool

func (u *usesY) Visit(node *ast.Node) {
	if id, ok := (*node).(*ast.IdentifierNode); ok && id.Value == "y" {
		*u = true
	}
}

// parseFormula returns a function that is not safe for concurrent use. A test counts as 1 or 0.
func parseFormula(name, text string) (_ carleman.Func, dim int, _ error) {
	env := map[string]any{"x": 0.0, "y": 0.0, "z": 0.0, "pi": math.Pi}
	var solid usesY
	options := []expr.Option{expr.Env(env), expr.DisableAllBuiltins(), expr.EnableBuiltin("min"), expr.EnableBuiltin("max"), expr.Patch(&solid)}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "tanh": math.Tanh,
	} {
		options = append(options, expr.Function(name, func(args ...any) (any, error) { return f(toNumber(args[0])), nil }, new(func(any) float64)))
	}
	program, err := expr.Compile(text, options...)
	var machine vm.VM
	if err == nil {
		var first any
		if first, err = machine.Run(program, env); err == nil && !isNumber(first) {
			err = fmt.Errorf("it gives %v, which is not a number", first)
		}
	}
	if err != nil {
		return nil, 0, usagef("--%s: %w\n%s", name, err, formulaHelp)
	}
	if dim = 2; solid {
		dim = 3
	}
	return func(x, y, z float64) float64 {
		env["x"], env["y"], env["z"] = x, y, z
		value, _ := machine.Run(program, env) // a failure gives NaN, which the library reports with its place
		return toNumber(value)
	}, dim, nil
}

func isNumber(value any) bool {
	_, isFloat := value.(float64)
	return isFloat || !math.IsNaN(toNumber(value))
}

func toNumber(value any) float64 {
	switch v := value.(type) {
	case float64:
		return v
	case int:
		return float64(v)
	case bool:
		if v {
			return 1
		}
		return 0
	}
	return math.NaN()
}
