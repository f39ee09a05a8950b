package format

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

var (
	commaGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaceGroups = regexp.MustCompile(`^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?$`)
	decimal     = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	plainSigns  = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ")
	groupMarks  = strings.NewReplacer(" ", "", "'", "", "’", "")
)

// notation is what a file shows of how it writes numbers. It settles whether
// 1,234 is a little over one or over a thousand.
type notation struct {
	comma, point bool // some number can only have this decimal mark
	semicolons   bool // fields are separated as where commas are decimal
}

func tidy(token string) string {
	token = plainSigns.Replace(width.Narrow.String(token))
	if spaceGroups.MatchString(token) {
		return groupMarks.Replace(token)
	}
	return token
}

// observe learns from one number.
func (n *notation) observe(token string) {
	if !strings.Contains(token, ",") && (n.point || !strings.Contains(token, ".")) {
		return
	}
	token = tidy(token)
	commas, points := strings.Count(token, ","), strings.Count(token, ".")
	switch {
	case commas > 0 && commaGroups.MatchString(token):
		n.point = n.point || commas+points > 1
	case points > 0 && pointGroups.MatchString(token):
		n.comma = n.comma || commas+points > 1
	case decimal.MatchString(token):
		n.comma, n.point = n.comma || commas > 0, n.point || points > 0
	}
}

// parse reads a cost or a coordinate.
func (n *notation) parse(token []byte) (float64, error) {
	if value, whole, ok := parsePlain(token); ok && (whole || !n.comma) {
		return value, nil
	}
	plain, err := n.standard(string(token))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(plain, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is beyond the limit of ±%g", quote(token), problem.MaxMagnitude)
	case err != nil || strings.ContainsAny(plain, "xX_"):
		return 0, fmt.Errorf("%s is not a number", quote(token))
	}
	return value, problem.CheckNumber(value)
}

// standard rewrites a number with a decimal point and no grouping.
func (n *notation) standard(token string) (string, error) {
	if !n.comma && strings.Trim(token, "0123456789.eE+-") == "" {
		return token, nil
	}
	token = tidy(token)
	marks := strings.Count(token, ",") + strings.Count(token, ".")
	byCommas, byPoints := commaGroups.MatchString(token), pointGroups.MatchString(token)
	switch {
	case byCommas && (marks > 1 || n.point && !n.comma):
		return strings.ReplaceAll(token, ",", ""), nil
	case byPoints && (marks > 1 || n.comma && !n.point):
		return strings.Replace(strings.ReplaceAll(token, ".", ""), ",", ".", 1), nil
	case byCommas && (n.point || !n.comma && !n.semicolons), byPoints && n.comma:
		return "", fmt.Errorf("%q is ambiguous: its mark may be decimal or separate thousands; write numbers with a decimal point and no separators", token)
	}
	return strings.Replace(token, ",", ".", 1), nil
}

// parsePlain reads up to 15 digits with an optional sign and point. Both they
// and the power of ten are exact, so the quotient is correctly rounded.
func parsePlain(token []byte) (value float64, whole, ok bool) {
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

// whole reads a count, an id or a degree. The noun names it in errors.
func (n *notation) whole(token []byte, noun string, limit int) (int, error) {
	value, err := n.parse(token)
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

// quote shows a token in a message, shortened if need be.
func quote(token []byte) string { return fmt.Sprintf("%.40q", token) }
