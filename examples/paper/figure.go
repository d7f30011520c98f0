package main

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

type colour = color.RGBA

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	blue   = colour{R: 0x00, G: 0x72, B: 0xb2, A: 0xff}
	orange = colour{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}
	green  = colour{R: 0x00, G: 0x9e, B: 0x73, A: 0xff}
	purple = colour{R: 0xcc, G: 0x79, B: 0xa7, A: 0xff}
	grey   = colour{R: 0x44, G: 0x44, B: 0x44, A: 0xff}
)

// A figure is a grid of panels, filled by rows.
type figure struct {
	name    string
	columns int
	panels  []panel
}

type panel struct {
	title  string
	x, y   axis
	curves []curve
	levels []float64 // drawn as dotted lines
	mesh   []float64 // drawn as ticks along the bottom
	legend bool
}

// An axis fits its curves unless it has a range.
type axis struct {
	label    string
	log      bool
	min, max float64
}

type curve struct {
	name   string
	pen    pen
	points plotter.XYs
}

type pen struct {
	colour       colour
	dashed, dots bool
}

func (c *curve) add(x, y float64) { c.points = append(c.points, plotter.XY{X: x, Y: y}) }

// sample returns enough points of f on each interval of a mesh to show what it does between the nodes.
func sample(mesh []float64, f func(t float64) float64) (points plotter.XYs) {
	each := max(4, 1200/len(mesh))
	for k, end := range mesh[1:] {
		for n := range each {
			t := mesh[k] + (end-mesh[k])*float64(n)/float64(each)
			points = append(points, plotter.XY{X: t, Y: f(t)})
		}
	}
	last := mesh[len(mesh)-1]
	return append(points, plotter.XY{X: last, Y: f(last)})
}

func sans(size font.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (a axis) apply(to *plot.Axis) {
	to.Label.Text, to.Label.TextStyle.Font, to.Tick.Label.Font = a.label, sans(10), sans(9)
	if a.min < a.max {
		to.Min, to.Max = a.min, a.max
	}
	if a.log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	}
}

func (p panel) plot() (*plot.Plot, error) {
	out := plot.New()
	out.Title.Text, out.Title.TextStyle.Font, out.Title.Padding = p.title, sans(11), 4
	out.Legend.TextStyle.Font, out.Legend.Top, out.Legend.Padding = sans(9), true, 3
	for _, level := range p.levels {
		line := plotter.NewFunction(func(float64) float64 { return level })
		line.LineStyle = draw.LineStyle{Color: grey, Width: 0.6, Dashes: []vg.Length{1, 2}}
		out.Add(line)
	}
	for _, c := range p.curves {
		line, dots, err := plotter.NewLinePoints(c.points)
		if err != nil {
			return nil, err
		}
		if line.Color, line.Width = c.pen.colour, 1.1; c.pen.dashed {
			line.Dashes = []vg.Length{4, 3}
		}
		if out.Add(line); c.pen.dots {
			dots.GlyphStyle = draw.GlyphStyle{Color: c.pen.colour, Radius: 1.8, Shape: draw.CircleGlyph{}}
			out.Add(dots)
		}
		if p.legend && c.name != "" {
			out.Legend.Add(c.name, line)
		}
	}
	out.Add(rug(p.mesh))
	p.x.apply(&out.X)
	p.y.apply(&out.Y)
	return out, nil
}

// A rug marks times along the bottom of a plot.
type rug []float64

// Plot implements plot.Plotter.
func (r rug) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	for _, t := range r {
		c.StrokeLine2(draw.LineStyle{Color: grey, Width: 0.25}, toX(t), c.Min.Y-5, toX(t), c.Min.Y)
	}
}

func (f figure) png() ([]byte, error) {
	grid := make([][]*plot.Plot, len(f.panels)/f.columns)
	for i, p := range f.panels {
		drawn, err := p.plot()
		if err != nil {
			return nil, err
		}
		grid[i/f.columns] = append(grid[i/f.columns], drawn)
	}
	image := vgimg.NewWith(vgimg.UseWH(620, 215*vg.Length(len(grid))), vgimg.UseDPI(160))
	tiles := draw.Tiles{Rows: len(grid), Cols: f.columns, PadX: 16, PadY: 10, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 10}
	for i, row := range plot.Align(grid, tiles, draw.New(image)) {
		for j, canvas := range row {
			grid[i][j].Draw(canvas)
		}
	}
	var b bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(&b)
	return b.Bytes(), err
}
