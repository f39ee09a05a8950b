package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// numberFormat is how a spreadsheet shows a number, as far as that bears on what it is.
type numberFormat struct {
	kind Kind // Date, Time, or else the zero value
	// pattern is the code for positive numbers, with digitMark for each place of a
	// digit that is always shown. It is empty for the general format.
	pattern  string
	decimals int
}

const digitMark, pointMark = "\x00", "\x01"

// builtInFormat returns a format that ECMA-376 numbers.
func builtInFormat(id string) numberFormat {
	n, _ := strconv.Atoi(id)
	within := func(lo, hi int) bool { return lo <= n && n <= hi }
	switch {
	case n == 2:
		return parseFormat("0.00")
	case within(18, 21), within(32, 33), within(45, 47):
		return numberFormat{kind: Time}
	case within(14, 22), within(27, 36), within(50, 58):
		return numberFormat{kind: Date}
	}
	return numberFormat{}
}

var formatToken = regexp.MustCompile(`(?i)"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[+-]|am/pm|.`)

func parseFormat(code string) (f numberFormat) {
	letters, plain := "", true
	for _, token := range formatToken.FindAllString(code, -1) {
		lower := strings.ToLower(token)
		if token == ";" {
			break
		}
		switch {
		case token[0] == '"' || token[0] == '\\':
			f.pattern += strings.Trim(strings.TrimPrefix(token, `\`), `"`)
		case strings.Trim(lower, "[ymdhs]") == "":
			letters += lower
		case token == "0":
			f.pattern += digitMark
		case token == ".":
			f.pattern += pointMark
		case len(token) == 1 && strings.Contains("%?/,@", token), lower == "general", lower == "e+", lower == "e-":
			plain = false
		case !strings.ContainsAny(token[:1], "#[_*"):
			f.pattern += token
		}
	}
	switch {
	case strings.ContainsAny(letters, "hs") && !strings.ContainsAny(letters, "yd"):
		return numberFormat{kind: Time}
	case letters != "":
		return numberFormat{kind: Date}
	case !plain || !strings.Contains(f.pattern, digitMark):
		return numberFormat{}
	}
	_, fraction, _ := strings.Cut(f.pattern, pointMark)
	f.decimals = strings.Count(fraction, digitMark)
	return f
}

// cell returns the cell for a stored number.
func (f numberFormat) cell(stored string, from1904 bool) (string, Detail) {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored, Detail{}
	}
	// A whole number keeps every digit, since it may be an id.
	if strings.Trim(stored, "-0123456789") != "" {
		stored = numeric.Text(numeric.WithoutNoise(value))
	}
	detail := Detail{Kind: max(Number, f.kind)}
	if f.kind == Date && math.Abs(value) < 1e7 {
		first := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if from1904 {
			first = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		detail.Shown = first.AddDate(0, 0, int(value)).Format(time.DateOnly)
	} else if f.pattern != "" && value >= 0 && value < 1e15 {
		detail.Shown = f.show(value)
	}
	return stored, detail
}

// show fills the pattern from the right. Its first place takes all the digits that are left.
func (f numberFormat) show(value float64) (shown string) {
	digits := strings.Replace(strconv.FormatFloat(value, 'f', f.decimals, 64), ".", "", 1)
	pieces := strings.Split(strings.ReplaceAll(f.pattern, pointMark, "."), digitMark)
	digits = strings.Repeat("0", max(0, len(pieces)-1-len(digits))) + digits
	for k := len(pieces) - 1; k > 1; k-- {
		digits, shown = digits[:len(digits)-1], digits[len(digits)-1:]+pieces[k]+shown
	}
	return strings.TrimSpace(pieces[0] + digits + pieces[1] + shown)
}
