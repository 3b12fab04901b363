// Command samples writes data/logger.csv and its layout: a simulated experiment, saved as a data logger
// would save it, with the faults that real ones have. Run it in the root of the repository.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
)

// The experiment, in millimetres, seconds and °C.
const (
	ambient  = 20.0
	excess   = 10.0 // p, above the ambient
	interval = 4
	idle     = 10 // scans before the process starts
	scans    = 91 // from its start on
)

// bump is the true c, in 1/s.
func bump(x, _, z float64) float64 {
	return 0.003 * math.Exp(-0.06*((x-12)*(x-12)+(z-13)*(z-13)))
}

// channel is one column of the logger's table.
type channel struct {
	name   string
	series measure.Series
	row    int
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	side := forward.Side{Lo: 0, Hi: 20, Nodes: 21}
	setup := forward.Setup{
		X: side, Z: side, Margin: 20, T: interval * (scans - 1), Times: scans,
		Diffusivity: 0.14, P: func(_, _, _ float64) float64 { return excess },
	}
	model, err := forward.New(bump, setup.Refined(4))
	if err != nil {
		return err
	}
	d, err := forward.Simulate(context.Background(), model)
	if err != nil {
		return err
	}
	var channels []channel
	layout := "column,x (mm),z (mm),quantity\n"
	for _, s := range measure.AllSeries() {
		for row, x := range d.X {
			name := fmt.Sprintf("%c%c%02d", "TG"[s.Quantity], "LU"[s.Face], row)
			channels = append(channels, channel{name: name, series: s, row: row})
			layout += fmt.Sprintf("%s,%.4g,%g,%v\n", name, x, d.Z[s.Face], s.Quantity)
		}
	}
	if err := wholefile.Write("data/logger-layout.csv", []byte(layout)); err != nil {
		return err
	}
	return wholefile.Write("data/logger.csv", []byte(table(d, channels)))
}

// table has a title, semicolons, decimal commas, a row of units and clock times.
func table(d *measure.Data, channels []channel) string {
	names, units := []string{"Time"}, []string{""}
	for _, c := range channels {
		names = append(names, c.name)
		units = append(units, [2]string{"°C", "K/mm"}[c.series.Quantity])
	}
	lines := []string{"Simulated logger file", strings.Join(names, ";"), strings.Join(units, ";")}
	random := rand.New(rand.NewPCG(1, 1))
	start := time.Date(2000, 1, 1, 14, 5, 0, 0, time.UTC)
	for scan := -idle; scan < scans; scan++ {
		cells := []string{start.Add(time.Duration(scan*interval) * time.Second).Format(time.TimeOnly)}
		for _, c := range channels {
			cells = append(cells, strings.Replace(c.read(d, scan, random), ".", ",", 1))
		}
		lines = append(lines, strings.Join(cells, ";"))
	}
	return strings.Join(lines, "\n") + "\n"
}

// read returns what a channel shows at one scan.
func (c channel) read(d *measure.Data, scan int, random *rand.Rand) string {
	value := d.Samples(c.series).At(c.row, max(0, scan))
	if c.series.Quantity == measure.G {
		return fmt.Sprintf("%.4f", value+0.0005*random.NormFloat64())
	}
	value += ambient + 0.01*random.NormFloat64()
	switch {
	case c.name == "TU12" && scan == 50:
		value = 85 // a digital thermometer's value after a reset
	case c.name == "TL03" && scan >= 60:
		value = -127 // and when its wire is off
	case c.name == "TU07":
		value += 0.3
	}
	return fmt.Sprintf("%.3f", value)
}
