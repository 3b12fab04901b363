package main

import (
	"log"

	"github.com/carlemanlab/carlemanlab/benchmarks/battery"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// faults runs the battery, and logs each false alarm, wrong name and silent error with its seed.
func faults() *figure.Table {
	const all = "all faults"
	counts := map[string][4]int{}
	count := func(name string, outcome battery.Outcome) {
		row := counts[name]
		row[outcome]++
		counts[name] = row
	}
	for _, seed := range blindSeeds(200001, 304) {
		sound, faulty, err := battery.Try(ctx, seed)
		if err != nil {
			log.Fatal(err)
		}
		count(all, faulty.Outcome)
		for _, run := range []battery.Run{sound, faulty} {
			count(run.Fault, run.Outcome)
			switch run.Outcome {
			case battery.Warned:
				log.Print("warned: ", run)
			case battery.Silent:
				log.Print("silent: ", run)
			}
		}
	}
	t := figure.NewTable("fault", "runs", "mended or harmless", "named", "warned otherwise", "wrong with no warning")
	for _, name := range append(battery.Faults(), all, battery.Sound) {
		c := counts[name]
		t.Add(name, c[0]+c[1]+c[2]+c[3], c[battery.Mended], c[battery.Named], c[battery.Warned], c[battery.Silent])
	}
	return t
}
