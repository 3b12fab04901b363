package store

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
)

// A step that uses no variable of the notebook can still read one of another package, which the notebook has set.

// checkState reports code outside the step that seems to change a package which the step uses.
func (r *reach) checkState() error {
	usesForeign := r.usesForeign()
	for _, d := range r.all {
		for node := range ast.Preorder(d.Node) {
			targets, assigned := changed(node)
			if !assigned && r.reached[d] {
				continue
			}
			for _, target := range targets {
				for _, pkg := range r.owners(d, target) {
					if assigned && r.packages[pkg] || usesForeign && r.foreign(pkg) {
						return fmt.Errorf("the notebook may change the state of %s, which is not part of the key: "+
							"pass such settings as inputs", pkg)
					}
				}
			}
		}
	}
	return nil
}

func (r *reach) usesForeign() bool {
	return !r.whole && slices.ContainsFunc(slices.Collect(maps.Keys(r.packages)), r.foreign)
}

// changed returns what a node assigns to or takes the address of, or else what it calls for the effect alone.
func changed(node ast.Node) (targets []ast.Expr, assigned bool) {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return node.Lhs, true
	case *ast.IncDecStmt:
		return []ast.Expr{node.X}, true
	case *ast.RangeStmt:
		return []ast.Expr{node.Key, node.Value}, true
	case *ast.UnaryExpr:
		if node.Op == token.AND {
			return []ast.Expr{node.X}, true
		}
	case *ast.ExprStmt:
		if call, ok := node.X.(*ast.CallExpr); ok {
			return []ast.Expr{call.Fun}, false
		}
	}
	return nil, false
}

// owners returns the packages that an expression such as pkg.Table[i].Field may belong to.
func (n *notebook) owners(d *declaration, target ast.Expr) []string {
	as := operand
	for {
		switch part := target.(type) {
		case *ast.SelectorExpr:
			target, as = part.X, qualifier
		case *ast.IndexExpr:
			target, as = part.X, operand
		case *ast.StarExpr:
			target, as = part.X, operand
		case *ast.ParenExpr:
			target, as = part.X, operand
		case *ast.Ident:
			if !d.free(part) || n.named[part.Name] != nil {
				return nil
			}
			return n.providers(d.file, part.Name, as)
		default:
			return nil
		}
	}
}

// addSetUp adds what may configure a package before the step runs: blank imports, init functions
// that use a package and, for a step that uses a foreign one, the variables that do so too.
func (r *reach) addSetUp() {
	usesForeign := r.usesForeign()
	for _, d := range r.all {
		for _, pkg := range d.file.imported("_") {
			r.packages[pkg] = true
			r.lines["import "+pkg] = true
		}
		function, ok := d.Node.(*ast.FuncDecl)
		isInit := ok && function.Recv == nil && function.Name.Name == "init"
		if !isInit && (!usesForeign || !d.isVariable()) {
			continue
		}
		setUp := r.newReach()
		setUp.follow(d)
		if isInit && len(setUp.packages) > 0 || setUp.usesForeign() {
			maps.Copy(r.lines, setUp.lines)
			maps.Copy(r.packages, setUp.packages)
		}
	}
}
