package battery_test

import (
	"testing"

	"github.com/carlemanlab/carlemanlab/benchmarks/battery"
)

// The first seeds, one for each kind of fault. The battery aims at 1% of silent errors and 2% of
// false alarms, at which rates one of either is common among so few, and two are not.
func TestOneRunOfEachKind(t *testing.T) {
	if testing.Short() {
		t.Skip("takes several seconds")
	}
	var silent, alarms []battery.Run
	for seed := range battery.Faults() {
		sound, faulty, err := battery.Try(t.Context(), uint64(seed))
		if err != nil {
			t.Fatal(err)
		}
		if sound.Outcome != battery.Mended {
			alarms = append(alarms, sound)
		}
		if faulty.Outcome == battery.Silent {
			silent = append(silent, faulty)
		}
	}
	if len(silent) > 1 || len(alarms) > 1 {
		t.Errorf("wrong with no warning: %v\nfalse alarms: %v", silent, alarms)
	}
}
