// Package measure knows units of length.
package measure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Unit is a unit of length. The zero value is one that is not known.
type Unit struct {
	Name   string
	Metres float64
}

// The units that coordinate systems have.
var (
	Metre      = Unit{"m", 1}
	Kilometre  = Unit{"km", 1000}
	Foot       = Unit{"feet", 0.3048}
	SurveyFoot = Unit{"US feet", 1200.0 / 3937}
)

var spellings = map[Unit]string{
	Metre: "m metre metres meter meters", Kilometre: "km kilometre kilometres kilometer kilometers",
	Foot: "ft foot feet", SurveyFoot: "usft ftus usfeet", {"yards", 0.9144}: "yd yard yards", {"miles", 1609.344}: "mi mile miles",
}

// Known tells a unit from the zero value.
func (u Unit) Known() bool { return u.Metres > 0 }

// UnitNamed returns the unit with this name or symbol, or the zero value.
func UnitNamed(name string) Unit {
	if size, found := strings.CutPrefix(name, unitsOf); found {
		metres, _ := strconv.ParseFloat(strings.TrimSuffix(size, "m"), 64) // zero is no unit
		return UnitOfSize(metres)
	}
	name = strings.ToLower(strings.NewReplacer(" ", "", "-", "").Replace(name))
	for unit, words := range spellings {
		if slices.Contains(strings.Fields(words), name) {
			return unit
		}
	}
	return Unit{}
}

// UnitOfSize returns the unit of so many metres. One that is not usual is named by its size.
func UnitOfSize(metres float64) Unit {
	for unit := range spellings {
		if math.Abs(metres/unit.Metres-1) < 1e-8 {
			return unit
		}
	}
	if !(metres > 1e-6 && metres < 1e6) {
		return Unit{}
	}
	metres = numeric.WithDigits(metres, 9)
	return Unit{unitsOf + numeric.Text(metres) + "m", metres}
}

const unitsOf = "units of "

// After puts the unit, if it is known, after a number.
func (u Unit) After(number string) string { return strings.TrimSpace(number + " " + u.Name) }

// Rounded words a length for a message, with so many digits. Less than a kilometre is given in metres.
func (u Unit) Rounded(length float64, digits int) string {
	if u == Kilometre && length < 1 {
		u = Metre
		length *= Kilometre.Metres
	}
	return u.After(numeric.Text(numeric.WithDigits(length, digits)))
}

// Amount is a length, or a price for each unit of length. Without a Unit it is in that of the instance.
type Amount struct {
	Value float64
	Unit  Unit
}

// ParseLength reads a number that may end in a unit, as in 40m.
func ParseLength(text string) (Amount, error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	if number == "" {
		number = text // such as inf
	}
	return parse(number, text[len(number):], fmt.Errorf("must be a number, or a length such as 40m, 0.5km or 130ft, not %q", text))
}

// ParsePrice reads a number that may be for a unit, as in 4/m.
func ParsePrice(text string) (Amount, error) {
	number, unit, divided := strings.Cut(text, "/")
	refusal := fmt.Errorf("must be a number, or a price such as 4/m or 2500/km, not %q", text)
	if divided && unit == "" {
		return Amount{}, refusal
	}
	return parse(number, unit, refusal)
}

func parse(number, unit string, refusal error) (Amount, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	amount := Amount{value, UnitNamed(unit)}
	if err != nil || unit != "" && !amount.Unit.Known() {
		return Amount{}, refusal
	}
	return amount, nil
}

// LengthIn converts a length.
func (a Amount) LengthIn(unit Unit) float64 { return a.scaled(a.Unit.Metres, unit.Metres) }

// PriceIn converts a price.
func (a Amount) PriceIn(unit Unit) float64 { return a.scaled(unit.Metres, a.Unit.Metres) }

func (a Amount) scaled(times, over float64) float64 {
	if !a.Unit.Known() || times == over {
		return a.Value
	}
	// The noise of the division would put a link of just the longest length beyond it.
	return numeric.WithDigits(a.Value*times/over, numeric.SureDigits)
}
