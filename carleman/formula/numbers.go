package formula

import (
	"math"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
)

// Package expr keeps tests, integers and reals apart: it refuses 2*(z>0) and x%2, and lets integers overflow.
// A formula has real numbers only, so its tree is rewritten to convert whatever stands in a number's place.

// The functions that the rewriting calls. The space keeps them out of a formula's reach.
const (
	asNumber    = "as number"
	asIndex     = "as index"
	asRemainder = "as remainder"
)

// conversions defines those functions.
func conversions() []expr.Option {
	convert := func(args ...any) (any, error) {
		number, ok := toNumber(args[0])
		if !ok {
			return args[0], nil // a list or a text is for the operator to take or refuse
		}
		return number, nil
	}
	remainder := func(args ...any) (any, error) {
		dividend, _ := toNumber(args[0])
		divisor, _ := toNumber(args[1])
		return math.Mod(dividend, divisor), nil
	}
	unchanged := func(args ...any) (any, error) { return args[0], nil }
	return []expr.Option{
		expr.Function(asNumber, convert, new(func(any) float64)),
		expr.Function(asRemainder, remainder, new(func(any, any) float64)),
		expr.Function(asIndex, unchanged, new(func(any) any)),
	}
}

// numberPlaces converts the operands of arithmetic and of comparisons. Those of and, or, not and ?: stay as they
// are: a number is no test, and a branch is converted by whatever uses it.
type numberPlaces struct{}

func (numberPlaces) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.UnaryNode:
		if n.Operator == "-" || n.Operator == "+" {
			n.Node = call(asNumber, n.Node)
		}
	case *ast.BinaryNode:
		switch n.Operator {
		case "+", "-", "*", "/", "^", "**", "<", "<=", ">", ">=", "==", "!=":
			n.Left = call(asNumber, n.Left)
			n.Right = call(asNumber, n.Right)
		case "%":
			ast.Patch(node, call(asRemainder, n.Left, n.Right))
		}
	case *ast.BuiltinNode: // min and max
		for i, argument := range n.Arguments {
			n.Arguments[i] = call(asNumber, argument)
		}
	case *ast.MemberNode:
		n.Property = call(asIndex, n.Property) // in [4, 5, 6][1+1], expr would refuse the sum, which is now a real
	}
}

func call(function string, arguments ...ast.Node) ast.Node {
	node := &ast.CallNode{Callee: &ast.IdentifierNode{Value: function}, Arguments: arguments}
	node.SetLocation(arguments[0].Location()) // errors point at what the user wrote
	return node
}

// toNumber counts a test as 1 or 0. What is not a number gives NaN and false.
func toNumber(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case int:
		return float64(v), true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	return math.NaN(), false
}
