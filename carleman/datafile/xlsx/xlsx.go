// Package xlsx lets package datafile read Excel workbooks. Import it for that effect alone:
//
//	import _ "github.com/carlemanlab/carlemanlab/carleman/datafile/xlsx"
//
// It stands apart because it slows the linking of every program, and every cell, that imports it.
package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/carlemanlab/carlemanlab/carleman/datafile/internal/workbook"
	"github.com/carlemanlab/carlemanlab/carleman/internal/memory"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
)

func init() { workbook.Read = read }

func read(ctx context.Context, r io.ReaderAt, size int64) ([]workbook.Sheet, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, unreadable(err)
	}
	// At worst the archive, its unpacked parts and their text are all held at once.
	need := float64(size)
	for _, part := range archive.File {
		need += 2 * float64(part.UncompressedSize64)
	}
	if err := memory.Check(need, "the workbook", "save the sheet as .csv"); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, unreadable(err)
	}
	defer func() { _ = book.Close() }()
	var sheets []workbook.Sheet
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name)
		if !visible {
			continue
		}
		text, err := sheetText(ctx, book, name)
		if err != nil {
			return nil, unreadable(err)
		}
		sheets = append(sheets, workbook.Sheet{Name: name, Text: text})
	}
	return sheets, nil
}

func unreadable(err error) error {
	return fmt.Errorf("it is not a readable workbook (%w): save it again as .xlsx with no password, or as .csv", err)
}

// sheetText writes the stored numbers, not the rounded ones that the sheet shows.
func sheetText(ctx context.Context, book *excelize.File, name string) ([]byte, error) {
	dated, err := datedColumns(book, name)
	if err != nil {
		return nil, err
	}
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	writer.Comma = '\t'
	width := 0
	for row := 0; rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if dated[i] {
				cells[i] = stamp(cell, from1904)
			}
		}
		// A sheet does not store the empty cells that end a row.
		width = max(width, len(cells))
		cells = append(cells, make([]string, width-len(cells))...)
		if err := writer.Write(cells); err != nil {
			return nil, err
		}
		if err := progress.Report(ctx, "unpacking", row, excelize.TotalRows); err != nil {
			return nil, err
		}
	}
	writer.Flush()
	return text.Bytes(), rows.Error()
}

var shownAsTime = regexp.MustCompile(`\d:\d\d|\d[-/.]\w+[-/.]\d|^\d+-[A-Z][a-z]{2}$`)

// datedColumns finds the columns that show dates or clock times in their first rows. These are stored as days.
func datedColumns(book *excelize.File, name string) (map[int]bool, error) {
	const searched = 250
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var latest []string // for each column; a title's date gives way to the numbers below it
	for row := 0; row < searched && rows.Next(); row++ {
		cells, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		latest = append(latest, make([]string, max(0, len(cells)-len(latest)))...)
		for i, cell := range cells {
			if cell != "" {
				latest[i] = cell
			}
		}
	}
	dated := map[int]bool{}
	for i, cell := range latest {
		_, err := strconv.ParseFloat(cell, 64)
		dated[i] = err != nil && shownAsTime.MatchString(cell)
	}
	return dated, nil
}

// stamp writes a number of days as a clock time or a date, to the millisecond, which is all that Excel keeps.
func stamp(cell string, from1904 bool) string {
	const firstDate, lastDate, millisecondsADay = 366, 3e6, 86_400_000 // below a year, it is a duration
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(days >= 0 && days < lastDate) {
		return cell
	}
	ms := int64(math.Round(days * millisecondsADay))
	if days < firstDate {
		return fmt.Sprintf("%02d:%02d:%06.3f", ms/3_600_000, ms/60_000%60, float64(ms%60_000)/1000)
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + ms).UTC()
	if ms%millisecondsADay == 0 {
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02 15:04:05.000")
}
