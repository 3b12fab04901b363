package refine

// Unknowns says what is estimated along with c.
type Unknowns struct {
	Diffusivity bool // D
	P           bool // a constant that is added to p
	Offsets     bool // the zero of each sensor
	Start       bool // the time, on the data's clock, at which u was p
}

// Estimate is one of the Unknowns, in the units of the data.
type Estimate struct {
	// Name is "diffusivity", "p", "offsets" or "start".
	Name string
	// Value and its standard deviation. For p it is the mean of p. For the offsets both are root mean squares.
	Value, SD float64
	// Determined is false if the data cannot tell.
	Determined bool
	// Values and SDs are the offsets by sensor: a value for each position of each series that was measured,
	// in the order of measure.AllSeries, and NaN where there is no sensor.
	Values, SDs []float64
}
