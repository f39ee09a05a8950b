package textfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// CommaGroups and PointGroups match numbers whose thousands may be set apart, and Decimal those with one mark at most.
var (
	CommaGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	PointGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaceGroups = regexp.MustCompile(`^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?$`)
	Decimal     = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	plainSigns  = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ")
	groupMarks  = strings.NewReplacer(" ", "", "'", "", "’", "")
)

// Notation is what a file shows of how it writes numbers. It settles whether
// 1,234 is a little over one or over a thousand.
type Notation struct {
	Comma, Point bool // some number can only have this decimal mark
	Semicolons   bool // fields are separated as where commas are decimal
}

// PlainSigns rewrites the typographic minus, and spaces that do not break.
func PlainSigns(text string) string { return plainSigns.Replace(text) }

// Tidy rewrites wide digits, typographic signs and thousands set apart by spaces.
func Tidy(token string) string {
	token = PlainSigns(width.Narrow.String(token))
	if spaceGroups.MatchString(token) {
		return groupMarks.Replace(token)
	}
	return token
}

// Observe learns from one number.
func (n *Notation) Observe(token string) {
	if !strings.Contains(token, ",") && (n.Point || !strings.Contains(token, ".")) {
		return
	}
	token = Tidy(token)
	commas, points := strings.Count(token, ","), strings.Count(token, ".")
	switch {
	case commas > 0 && CommaGroups.MatchString(token):
		n.Point = n.Point || commas+points > 1
	case points > 0 && PointGroups.MatchString(token):
		n.Comma = n.Comma || commas+points > 1
	case Decimal.MatchString(token):
		n.Comma = n.Comma || commas > 0
		n.Point = n.Point || points > 0
	}
}

// Parse reads a cost or a coordinate.
func (n *Notation) Parse(token []byte) (float64, error) {
	if value, whole, ok := ParsePlain(token); ok && (whole || !n.Comma) {
		return value, nil
	}
	plain, err := n.standard(string(token))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(plain, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is beyond the limit of ±%g", Quote(token), problem.MaxMagnitude)
	case err != nil || strings.ContainsAny(plain, "xX_"):
		return 0, fmt.Errorf("%s is not a number", Quote(token))
	}
	return value, problem.CheckNumber(value)
}

// standard rewrites a number with a decimal point and no grouping.
func (n *Notation) standard(token string) (string, error) {
	if !n.Comma && strings.Trim(token, "0123456789.eE+-") == "" {
		return token, nil
	}
	token = Tidy(token)
	marks := strings.Count(token, ",") + strings.Count(token, ".")
	byCommas := CommaGroups.MatchString(token)
	byPoints := PointGroups.MatchString(token)
	switch {
	case byCommas && (marks > 1 || n.Point && !n.Comma):
		return strings.ReplaceAll(token, ",", ""), nil
	case byPoints && (marks > 1 || n.Comma && !n.Point):
		return strings.Replace(strings.ReplaceAll(token, ".", ""), ",", ".", 1), nil
	case byCommas && (n.Point || !n.Comma && !n.Semicolons), byPoints && n.Comma:
		return "", fmt.Errorf("%q is ambiguous: its mark may be decimal or separate thousands; write numbers with a decimal point and no separators", token)
	}
	return strings.Replace(token, ",", ".", 1), nil
}

// ParsePlain reads up to 15 digits with an optional sign and point. Both they
// and the power of ten are exact, so the quotient is correctly rounded.
func ParsePlain(token []byte) (value float64, whole, ok bool) {
	negative := len(token) > 0 && token[0] == '-'
	if negative {
		token = token[1:]
	}
	digits, point := int64(0), -1
	for k, b := range token {
		switch {
		case b-'0' <= 9:
			digits = digits*10 + int64(b-'0')
		case b == '.' && point < 0 && len(token) > 1:
			point = k
		default:
			return 0, false, false
		}
	}
	if negative {
		digits = -digits
	}
	value = float64(digits)
	if point >= 0 {
		value /= math.Pow10(len(token) - point - 1)
	}
	return value, point < 0, len(token) > 0 && len(token) <= 15
}

// Whole reads a count, an id or a degree. The noun names it in errors.
func (n *Notation) Whole(token []byte, noun string, limit int) (int, error) {
	value, err := n.Parse(token)
	switch {
	case err != nil:
		return 0, fmt.Errorf("%s: %w", noun, err)
	case value != math.Trunc(value):
		return 0, fmt.Errorf("%s %s is not a whole number", noun, token)
	case value < 0:
		return 0, fmt.Errorf("%s %s is negative", noun, token)
	case value > float64(limit):
		return 0, fmt.Errorf("%s %s is beyond the limit of %d", noun, token, limit)
	}
	return int(value), nil
}

// Quote shows a token in a message, shortened if need be.
func Quote(token []byte) string { return fmt.Sprintf("%.40q", token) }
