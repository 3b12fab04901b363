package datafile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const secondsADay = 86400

var (
	timeOfDay = regexp.MustCompile(
		`(?i)(?:^|[ T_,]+)(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)? ?([ap]m)? ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$`)
	wholeDays = regexp.MustCompile(`^(\d{1,5}) days?$`) // of a duration, as Python writes it

	certainDates = []string{"2006-1-2", "2006/1/2", "2006.1.2", "2.1.2006", "2.1.06", "2-Jan-2006", "2-Jan-06",
		"2 Jan 2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006"}
	dayFirst   = slices.Concat(certainDates, []string{"2/1/2006", "2/1/06", "2-1-2006"})
	monthFirst = slices.Concat(certainDates, []string{"1/2/2006", "1/2/06", "1-2-2006"})
)

// stamp is a moment as it was written. Days and seconds are kept apart, so that no digit is lost.
type stamp struct {
	dated   bool
	day     int     // since 1970
	seconds float64 // since midnight, as written
	zone    float64 // seconds ahead of UTC
	short   bool    // like 12:30, which may be hours or minutes
}

func (s stamp) since(origin stamp) float64 {
	return float64(s.day-origin.day)*secondsADay + (s.seconds - origin.seconds) - (s.zone - origin.zone)
}

// parseStamp reads a time of day, a date in one of the layouts, or both.
func parseStamp(text string, layouts []string) (s stamp, ok bool) {
	parts := timeOfDay.FindStringSubmatch(text)
	if parts != nil {
		s = parseTime(parts)
		text = strings.TrimSuffix(text, parts[0])
		if text == "" {
			return s, true
		}
	}
	days := wholeDays.FindStringSubmatch(text)
	if days != nil {
		n, _ := strconv.ParseFloat(days[1], 64)
		s.seconds += n * secondsADay
		return s, true
	}
	for _, layout := range layouts {
		date, err := time.Parse(layout, text)
		if err == nil {
			s.dated, s.short = true, false
			s.day = int(date.Unix() / secondsADay)
			return s, true
		}
	}
	return s, false
}

// parseTime reads the groups of timeOfDay.
func parseTime(parts []string) stamp {
	group := func(i int) float64 {
		v, _ := strconv.ParseFloat(strings.Replace(parts[i], ",", ".", 1), 64) // an absent group is 0
		return v
	}
	hours, half := group(1), strings.ToLower(parts[5])
	if half != "" {
		hours = math.Mod(hours, 12)
	}
	if half == "pm" {
		hours += 12
	}
	s := stamp{seconds: 3600*hours + 60*group(2) + group(3) + group(4), zone: 3600*group(7) + 60*group(8)}
	if parts[6] == "-" {
		s.zone = -s.zone
	}
	if parts[3] == "" && parts[4] != "" { // 05:30.2 has minutes and seconds
		s.seconds = 60*group(1) + group(2) + group(4)
	}
	s.short = parts[3] == "" && parts[4] == "" && half == ""
	return s
}

func isStamp(text string) bool {
	_, asDay := parseStamp(text, dayFirst)
	if asDay {
		return true
	}
	_, asMonth := parseStamp(text, monthFirst)
	return asMonth
}

// clock turns the stamps of one record into seconds after the earliest.
type clock struct {
	origin  stamp
	layouts []string
	span    float64 // from the earliest to the latest
}

// readClock returns the seconds of distinct stamps, which are in the order of the file.
func (job *reading) readClock(texts []string) ([]float64, error) {
	byDay, dayTimes, dayErr := job.tryClock(texts, dayFirst)
	byMonth, monthTimes, monthErr := job.tryClock(texts, monthFirst)
	if dayErr != nil && monthErr != nil {
		return nil, dayErr
	}
	times, order := dayTimes, "day/month"
	job.clock = byDay
	if dayErr != nil || monthErr == nil && byMonth.span < byDay.span {
		times, order = monthTimes, "month/day"
		job.clock = byMonth
	}
	job.units["t"] = "s"
	if dayErr == nil && monthErr == nil && !slices.Equal(dayTimes, monthTimes) {
		const remedy = "write the dates as year-month-day"
		if job.clock.span > 2*secondsADay {
			return nil, fmt.Errorf("the date in %q may be day/month or month/day: %s", texts[len(texts)-1], remedy)
		}
		job.note(AssumedClock, "the date in %q was read as %s, since the record would otherwise skip a month: "+
			"if it does, %s", texts[len(texts)-1], order, remedy)
	}
	if job.clock.origin.short {
		job.note(AssumedClock, "times like %q were read as hours and minutes: "+
			"if they are minutes and seconds, write them as 00:%[1]s", texts[0])
	}
	return times, nil
}

func (job *reading) tryClock(texts, layouts []string) (*clock, []float64, error) {
	stamps := make([]stamp, len(texts))
	for i, text := range texts {
		s, ok := parseStamp(text, layouts)
		stamps[i] = s
		if !ok || s.dated != stamps[0].dated {
			return nil, nil, fmt.Errorf("t holds both %.40q and %.40q: write all the times in one way", texts[0], text)
		}
		if err := job.ctx.Err(); err != nil {
			return nil, nil, err
		}
	}
	if !stamps[0].dated && !passMidnight(stamps) {
		return nil, nil, fmt.Errorf("the times from %q on are out of order and span over half a day, "+
			"so their days are in doubt: add the dates", texts[0])
	}
	earlier := func(a, b stamp) int { return cmp.Compare(a.since(b), 0) }
	c := &clock{origin: slices.MinFunc(stamps, earlier), layouts: layouts}
	times := make([]float64, len(stamps))
	for i, s := range stamps {
		times[i] = math.Round(s.since(c.origin)*1e9) / 1e9 // 86399.995 is not exact in binary
	}
	c.span = slices.Max(times)
	return c, times, nil
}

// passMidnight gives each time of day the day that puts it nearest the one before. That leaves no
// doubt if they then run one way, or all lie within half a day.
func passMidnight(stamps []stamp) bool {
	if slices.ContainsFunc(stamps, func(s stamp) bool { return s.seconds > secondsADay }) {
		return true // these are durations
	}
	rising, falling := true, true
	var least, most float64
	for i := 1; i < len(stamps); i++ {
		stamps[i].day = -int(math.Round(stamps[i].since(stamps[i-1]) / secondsADay))
		step := stamps[i].since(stamps[i-1])
		rising = rising && step >= 0
		falling = falling && step <= 0
		least = min(least, stamps[i].since(stamps[0]))
		most = max(most, stamps[i].since(stamps[0]))
	}
	return rising || falling || most-least < secondsADay/2
}

// elapsed returns the seconds from the origin to a start. A start without a date is put nearest the record.
func (c *clock) elapsed(text string) (float64, error) {
	s, ok := parseStamp(text, c.layouts)
	if !ok {
		return 0, fmt.Errorf("the start %q is not a time: write it like 14:05:30 or 2025-03-01 14:05:30", text)
	}
	if s.zone == 0 && !strings.HasSuffix(text, "Z") {
		s.zone = c.origin.zone
	}
	seconds := s.since(c.origin)
	if !s.dated || !c.origin.dated {
		if c.span >= secondsADay {
			return 0, fmt.Errorf("the record lasts over a day, so the start %q is in doubt: "+
				"give it with its date, or as seconds after the first sample", text)
		}
		s.day = c.origin.day
		s.day -= int(math.Round((s.since(c.origin) - c.span/2) / secondsADay))
		seconds = s.since(c.origin)
	}
	return math.Round(seconds*1e9) / 1e9, nil
}
