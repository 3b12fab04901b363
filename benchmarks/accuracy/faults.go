package main

import (
	"flag"
	"log"

	"github.com/carlemanlab/carlemanlab/benchmarks/battery"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

var (
	firstSeed = flag.Uint64("first", 200001, "the first seed of the table faults")
	seedCount = flag.Uint64("seeds", 304, "its number of seeds; each gives a sound run and a faulty one")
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
	for i := range *seedCount {
		sound, faulty, err := battery.Try(ctx, *firstSeed+i)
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
