// Package chart draws the line charts of the command and the benchmarks. The
// library never imports it.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lsqp/lsqp/internal/atomicfile"
)

// Figure is a titled grid of panels. All its text is drawn as it is, never as markup.
type Figure struct {
	Title   string
	Columns int
	Panels  []Panel
}

// Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	// LegendLow puts the legend at the bottom right, not the top left.
	LegendLow bool
}

// Series is a line through points. Those that are not finite are left out.
type Series struct {
	// Name goes in the legend, unless it is empty.
	Name string
	X, Y []float64
	// Color selects from a palette that suits colour-blind readers.
	Color int
	// Steps holds each value until the next point.
	Steps bool
}

const (
	panelWidth, panelHeight = 5 * vg.Inch, 3.2 * vg.Inch
	titleHeight, padding    = 0.4 * vg.Inch, 0.15 * vg.Inch
	dotsPerInch             = 120
	// mostMarkers is the most points of a series that are marked one by one.
	mostMarkers = 60
)

// CheckFormat reports whether Save knows the format that path's extension names.
func CheckFormat(path string) error {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".png" && extension != ".svg" {
		return fmt.Errorf("cannot tell the format of %s: end its name in .png or .svg", path)
	}
	return nil
}

// Save draws the figure to a .png or .svg file.
func (f Figure) Save(path string) error {
	if err := CheckFormat(path); err != nil {
		return err
	}
	grid := make([][]*plot.Plot, (len(f.Panels)+f.Columns-1)/f.Columns)
	for i := range grid {
		grid[i] = make([]*plot.Plot, f.Columns)
	}
	for k, panel := range f.Panels {
		grid[k/f.Columns][k%f.Columns] = panel.plot()
	}
	width, height := panelWidth*vg.Length(f.Columns), titleHeight+panelHeight*vg.Length(len(grid))
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	}
	f.draw(draw.New(canvas), grid)
	return atomicfile.Write(path, atomicfile.Durable, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func (f Figure) draw(page draw.Canvas, grid [][]*plot.Plot) {
	page.SetColor(color.White)
	page.Fill(page.Path())
	title := text.Style{Color: color.Black, Font: sans(13), XAlign: text.XCenter, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
	page.FillText(title, vg.Point{X: page.Center().X, Y: page.Max.Y - titleHeight/2}, f.Title)
	tiles := plot.Align(grid, draw.Tiles{
		Rows: len(grid), Cols: f.Columns,
		PadTop: titleHeight, PadBottom: padding, PadLeft: padding, PadRight: 2 * padding, PadX: 2 * padding, PadY: padding,
	}, page)
	for i, row := range grid {
		for j, p := range row {
			if p != nil {
				p.Draw(tiles[i][j])
			}
		}
	}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (panel Panel) plot() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = panel.Title, sans(11), 4
	p.Legend.TextStyle.Font = sans(9)
	p.Legend.Top, p.Legend.Left = !panel.LegendLow, !panel.LegendLow
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)

	var xs, ys []float64
	for _, s := range panel.Series {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	x, y := panel.X.fit(xs), panel.Y.fit(ys)
	for _, s := range panel.Series {
		s.addTo(p, x, y)
	}
	x.apply(&p.X)
	y.apply(&p.Y)
	return p
}

func (s Series) addTo(p *plot.Plot, x, y ruler) {
	var points plotter.XYs
	for i := range s.X {
		if finite(s.X[i]) && finite(s.Y[i]) {
			points = append(points, plotter.XY{X: x.position(s.X[i]), Y: y.position(s.Y[i])})
		}
	}
	if len(points) == 0 {
		return
	}
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: palette(s.Color), Width: 1.4}}
	if s.Steps {
		line.StepStyle = plotter.PostStep
	} else if len(points) <= mostMarkers {
		p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: line.Color, Radius: 2, Shape: draw.CircleGlyph{}}})
	}
	p.Add(line)
	if s.Name != "" {
		p.Legend.Add(s.Name, line)
	}
}

// palette returns a colour of Okabe and Ito's set.
func palette(i int) color.Color {
	colors := [...]color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	}
	return colors[i%len(colors)]
}
