package xlsx

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/carlemanlab/carlemanlab/carleman/datafile"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fixture"
)

func TestAWorkbookWithDates(t *testing.T) {
	book := excelize.NewFile()
	path := filepath.Join(t.TempDir(), "d.xlsx")
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	addSheet := func(name string) {
		fixture.Must(book.NewSheet(name))
		check(book.SetSheetRow(name, "A2", &[]string{"x", "z", "time", "f", "g"}))
		for n := range 2 * 5 * 12 {
			moment := time.Date(2025, 3, 1, 23, 59, 55+n%12, 0, time.UTC)
			row := []any{n / 12 % 5, n / 60 * 3, moment, 1 + float64(n)/1024, n}
			if n == 1 {
				row = row[:4]
			}
			check(book.SetSheetRow(name, fmt.Sprint("A", n+3), &row))
		}
		// The sheet shows two decimals.
		check(book.SetColStyle(name, "D", fixture.Must(book.NewStyle(&excelize.Style{NumFmt: 2}))))
		check(book.SaveAs(path))
	}
	addSheet("run 1")
	d := fixture.Must(datafile.Read(path, datafile.Given{P: 1}))
	if d.T[11] != 11 || d.F[1].At(4, 11) != 1+119.0/1024 || d.G[0].At(0, 2) != 2 {
		t.Errorf("t = %v, f = %v", d.T, d.F[1].RawRowView(4))
	}
	addSheet("run 2")
	_, err := datafile.Read(path, datafile.Given{P: 1})
	fixture.WantError(t, err, "run 1", "run 2")
}
