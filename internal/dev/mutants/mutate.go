package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// mutant is one small fault in the source.
type mutant struct {
	file, function, change string
	line                   int
}

// key names a mutant in a way that outlives changes elsewhere in its file.
func (m mutant) key() string { return m.file + " " + m.function + ": " + m.change }

// runtime goes into each mutated package. It switches on the mutant that the environment names, or lists those that are reached.
const runtime = `package %s

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"sync/atomic"
)

var (
	mutantNumber, _ = strconv.Atoi(os.Getenv("MDFMST_MUTANT"))
	mutantList, _   = os.OpenFile(os.Getenv("MDFMST_REACHED"), os.O_WRONLY|os.O_APPEND, 0)
	mutantReached   [1 << 16]atomic.Bool
)

func mutantIs(number int) bool {
	if mutantList != nil {
		mutantNote(number)
	}
	return number == mutantNumber
}

func mutantNote(number int) {
	if !mutantReached[number].Load() {
		mutantReached[number].Store(true)
		fmt.Fprintln(mutantList, number)
	}
}

func mutantPick[T any](number int, usual, mutated T) T {
	if mutantIs(number) {
		return mutated
	}
	return usual
}

func mutantSign[T ~int | ~int32 | ~int64 | ~float32 | ~float64](number int, x T) T { return mutantPick(number, x, -x) }

func mutantZero[T any](number int, x T) T { return mutantPick(number, x, *new(T)) }

func mutantEqual(number int, x, y float64) bool { return x == y || mutantIs(number) && math.Abs(x-y) <= 1e-6 }
`

var (
	boundaries = map[token.Token]string{token.LSS: "<=", token.LEQ: "<", token.GTR: ">=", token.GEQ: ">"}
	// The checker's arithmetic is by these functions.
	opposites = map[string]string{"plus": "minus", "minus": "plus", "add": "sub", "sub": "add"}
)

// rewriter writes all mutants of a file into one text, each behind a switch.
type rewriter struct {
	files          *token.FileSet
	info           *types.Info
	source         string
	file, function string
	mutants        *[]mutant
}

func (r *rewriter) offset(at token.Pos) int { return r.files.Position(at).Offset }

func (r *rewriter) original(n ast.Node) string { return r.source[r.offset(n.Pos()):r.offset(n.End())] }

// add notes a mutant, and returns its number.
func (r *rewriter) add(n ast.Node, change string) int {
	const longest = 70
	text := []rune(strings.Join(strings.Fields(r.original(n)), " "))
	change = fmt.Sprintf("%s → %.*s", string(text[:min(len(text), longest)]), longest, strings.Join(strings.Fields(change), " "))
	*r.mutants = append(*r.mutants, mutant{r.file, r.function, change, r.files.Position(n.Pos()).Line})
	return len(*r.mutants)
}

// rewrite returns a node's text with the mutants of the node and of all inside it.
func (r *rewriter) rewrite(n, parent ast.Node) string {
	if function, ok := n.(*ast.FuncDecl); ok {
		r.function = function.Name.Name
	}
	if e, ok := n.(ast.Expr); ok && r.info.Types[e].Value != nil {
		return r.original(n)
	}
	var text strings.Builder
	at := r.offset(n.Pos())
	for _, child := range children(n) {
		text.WriteString(r.source[at:r.offset(child.Pos())] + r.rewrite(child, n))
		at = r.offset(child.End())
	}
	text.WriteString(r.source[at:r.offset(n.End())])
	switch n := n.(type) {
	case ast.Stmt:
		return r.statement(n, parent, text.String())
	case ast.Expr:
		return r.condition(n, parent, r.operator(n, parent, r.omission(n, parent, text.String())))
	}
	return text.String()
}

func children(n ast.Node) (list []ast.Node) {
	if function, ok := n.(*ast.FuncDecl); ok {
		return []ast.Node{function.Body}
	}
	ast.Inspect(n, func(child ast.Node) bool {
		if _, comment := child.(*ast.CommentGroup); child != nil && child != n && !comment {
			list = append(list, child)
		}
		return child == n
	})
	return list
}

// statement lets a mutant leave out a call, an assignment or a jump.
func (r *rewriter) statement(n ast.Stmt, parent ast.Node, text string) string {
	switch parent.(type) {
	case *ast.BlockStmt, *ast.CaseClause:
	default:
		return text
	}
	switch n := n.(type) {
	case *ast.ExprStmt, *ast.IncDecStmt, *ast.DeferStmt:
	case *ast.AssignStmt:
		if n.Tok == token.DEFINE {
			return text
		}
	case *ast.BranchStmt:
		if n.Tok == token.FALLTHROUGH {
			return text
		}
	default:
		return text
	}
	return fmt.Sprintf("if !mutantIs(%d) { %s }", r.add(n, "removed"), text)
}

// operator lets a mutant move a boundary, or subtract what is added and the other way round.
func (r *rewriter) operator(n ast.Expr, parent ast.Node, text string) string {
	if b, ok := n.(*ast.BinaryExpr); ok && boundaries[b.Op] != "" {
		number := r.add(n, boundaries[b.Op])
		return fmt.Sprintf("(mutantIs(%d) && %s %s %s || !mutantIs(%d) && %s)", number, r.original(b.X), boundaries[b.Op], r.original(b.Y), number, text)
	}
	switch p := parent.(type) {
	case *ast.BinaryExpr:
		if kind := r.signedType(p); p.Y == n && (p.Op == token.ADD || p.Op == token.SUB) && kind != "" {
			return fmt.Sprintf("mutantSign[%s](%d, %s)", kind, r.add(p, "the other sign"), text)
		}
	case *ast.CallExpr:
		name := text[strings.LastIndexByte(text, '.')+1:]
		if opposite := opposites[name]; p.Fun == n && opposite != "" && strings.Contains(r.info.TypeOf(n).String(), "integer") {
			return fmt.Sprintf("mutantPick(%d, %s, %s)", r.add(p, opposite), text, strings.TrimSuffix(r.original(n), name)+opposite)
		}
	}
	return text
}

// omission lets a mutant forget something: an operand of min, of max or of exact arithmetic, one of
// several values that are assigned or walked through, or the last digits in a comparison.
func (r *rewriter) omission(n ast.Expr, parent ast.Node, text string) string {
	switch n := n.(type) {
	case *ast.CallExpr:
		for _, operand := range r.forgettable(n) {
			kind, number := r.typeName(n), r.add(n, "only "+r.original(operand))
			text = fmt.Sprintf("func() %s { if mutantIs(%d) { return %s }; return %s }()", kind, number, r.original(operand), text)
		}
	case *ast.BinaryExpr:
		comparesFloats := (n.Op == token.EQL || n.Op == token.NEQ) && r.signedType(n.X) == "float64" && r.info.Types[n.Y].Value == nil
		if comparesFloats {
			text = fmt.Sprintf("(mutantEqual(%d, %s, %s) == %v)", r.add(n, "to within 1e-6"), r.original(n.X), r.original(n.Y), n.Op == token.EQL)
		}
	}
	if r.isOneOfSeveral(n, parent) {
		return fmt.Sprintf("mutantZero(%d, %s)", r.add(parent, "without "+r.original(n)), text)
	}
	return text
}

// forgettable returns the operands that a call of min, of max or of math/big's arithmetic could be mistaken for.
func (r *rewriter) forgettable(call *ast.CallExpr) []ast.Expr {
	switch function := call.Fun.(type) {
	case *ast.Ident:
		if function.Name == "min" || function.Name == "max" {
			return call.Args
		}
	case *ast.SelectorExpr:
		isExact := strings.HasPrefix(r.info.TypeOf(call).String(), "*math/big.")
		if isExact && slices.Contains([]string{"Add", "Sub", "Mul", "Quo", "Neg"}, function.Sel.Name) {
			return call.Args[:1]
		}
	}
	return nil
}

func (r *rewriter) typeName(e ast.Expr) string {
	return types.TypeString(r.info.TypeOf(e), func(p *types.Package) string {
		if strings.HasPrefix(r.file, p.Name()+"/") {
			return ""
		}
		return p.Name()
	})
}

// isOneOfSeveral reports whether an expression is among the values of an assignment, or of a literal array.
func (r *rewriter) isOneOfSeveral(e ast.Expr, parent ast.Node) bool {
	if r.info.Types[e].IsNil() || !r.info.Types[e].IsValue() {
		return false
	}
	switch p := parent.(type) {
	case *ast.AssignStmt:
		return p.Tok == token.ASSIGN && len(p.Rhs) > 1 && slices.Contains(p.Rhs, e)
	case *ast.CompositeLit:
		_, isArray := p.Type.(*ast.ArrayType)
		inner, isLiteral := e.(*ast.CompositeLit)
		return isArray && len(p.Elts) > 1 && slices.Contains(p.Elts, e) && (!isLiteral || inner.Type != nil)
	}
	return false
}

func (r *rewriter) signedType(e ast.Expr) string {
	name := r.info.TypeOf(e).String()
	if slices.Contains([]string{"int", "int32", "int64", "float32", "float64"}, name) {
		return name
	}
	return ""
}

// condition lets a mutant drop one operand of && or ||, or make a whole condition false.
func (r *rewriter) condition(n ast.Expr, parent ast.Node, text string) string {
	own, _ := n.(*ast.BinaryExpr)
	isChain := func(op token.Token) bool { return own != nil && own.Op == op }
	switch p := parent.(type) {
	case *ast.BinaryExpr:
		if p.Op == token.LAND && !isChain(token.LAND) {
			return fmt.Sprintf("(mutantIs(%d) || %s)", r.add(n, "true"), text)
		} else if p.Op != token.LOR {
			return text
		}
	case *ast.IfStmt:
	case *ast.CaseClause:
		if basic, ok := r.info.TypeOf(n).(*types.Basic); !ok || basic.Info()&types.IsBoolean == 0 {
			return text
		}
	default:
		return text
	}
	if isChain(token.LOR) {
		return text
	}
	return fmt.Sprintf("(!mutantIs(%d) && %s)", r.add(n, "false"), text)
}
