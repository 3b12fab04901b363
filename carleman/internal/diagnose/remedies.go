package diagnose

// remedies says, for the faults that the model can take in, how to make it do so.
var remedies = map[WarningKind]string{
	Diffusivity:   "To estimate D along with c, use --refine smooth --fit diffusivity",
	PoorFit:       "To estimate D or the origin of time along with c, use --refine smooth --fit diffusivity or start",
	InitialState:  "To estimate p along with c, use --refine smooth --fit p",
	SensorOffsets: "To estimate them along with c, use --refine smooth --fit offsets",
	TimeOrigin:    "To estimate it along with c, use --refine smooth --fit start",
	FluxJump:      "If a heater was switched on, declare it by --upper flux:Q or --lower flux:Q, with --refine smooth",
}

// withRemedies adds those to the messages.
func withRemedies(list []Warning) []Warning {
	for i, w := range list {
		if remedies[w.Kind] != "" {
			list[i].Message += ". " + remedies[w.Kind]
		}
	}
	return list
}
