// Package picture draws trees and the course of a run's bounds.
package picture

import (
	"fmt"
	"image/color"
	"io"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats lists the file endings that can be drawn.
var Formats = []string{"svg", "png", "pdf"}

// These stay apart for readers with the common kinds of colour blindness.
var (
	blue   = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	orange = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	green  = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	purple = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	dark   = color.RGBA{0x22, 0x2b, 0x38, 0xff}
	grey   = color.RGBA{0x6b, 0x72, 0x7c, 0xff}
	faint  = color.RGBA{0xe4, 0xe7, 0xea, 0xff}
	light  = color.RGBA{0xa3, 0xaa, 0xb3, 0xff}
)

const (
	margin       = vg.Length(10)
	longestTitle = 120
)

// render paints a white page of the given size and writes it.
func render(w io.Writer, format string, width, height vg.Length, paint func(draw.Canvas)) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(width, height)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))}
	case "pdf":
		canvas = pdfCanvas{vgpdf.New(width, height)}
	default:
		return fmt.Errorf("pictures are %s, not %q", strings.Join(Formats, ", "), format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	paint(draw.Crop(page, margin, -2*margin, margin, -margin))
	_, err := canvas.WriteTo(w)
	return err
}

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

// fonts holds the one font. It is parsed only when a picture is drawn.
var fonts = sync.OnceValue(func() *font.Cache {
	face, _ := sfnt.Parse(liberationsansregular.TTF) // it is built in, and tested
	return font.NewCache(font.Collection{{Font: typeface, Face: face}})
})

func lettering(size vg.Length, align draw.XAlignment) draw.TextStyle {
	return draw.TextStyle{Color: dark, Font: font.From(typeface, size), XAlign: align, YAlign: draw.YCenter, Handler: text.Plain{Fonts: fonts()}}
}
