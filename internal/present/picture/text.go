package picture

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// printable makes text safe for one line of any format, and shortens it.
func printable(text string, longest int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, norm.NFC.String(text)))
	if len(runes) > longest {
		return string(runes[:longest-3]) + "..."
	}
	return string(runes)
}

// Legible reports whether a format can show the text. SVG leaves the font to
// the viewer; the others have only the built-in one.
func Legible(format, text string) bool {
	if format == "svg" {
		return true
	}
	face := fonts().Lookup(typeface, 1).Face
	return !strings.ContainsFunc(printable(text, longestTitle), func(r rune) bool {
		index, err := face.GlyphIndex(nil, r)
		return err != nil || index == 0
	})
}

// pdfCanvas mends the text of vgpdf, which takes its bytes for Windows-1252.
type pdfCanvas struct{ *vgpdf.Canvas }

// FillString draws as outlines what that code page cannot hold.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if encoded, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.Canvas.FillString(face, at, encoded)
		return
	}
	var path vg.Path
	units := fixed.I(int(face.Face.UnitsPerEm()))
	scale := face.Font.Size / vg.Length(units)
	for _, r := range text {
		// A letter that the font lacks gets glyph 0, an empty box.
		index, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, index, units, nil)
		for _, segment := range segments {
			var p [3]vg.Point
			for k, arg := range segment.Args {
				p[k] = at.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(scale))
			}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(p[0], p[1])
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
			}
		}
		at.X += face.Width(string(r))
	}
	c.Fill(path)
}
