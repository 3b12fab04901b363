package datafile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/datafile/internal/workbook"
	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// readWorkbook reads the one sheet that holds a table of the wanted columns.
func readWorkbook(job *reading, r source) (arrays, error) {
	if workbook.Read == nil {
		return nil, fault.Errorf(ErrFormat, "this program does not link the reader of .xlsx: add import _ %q",
			"github.com/carlemanlab/carlemanlab/carleman/datafile/xlsx")
	}
	sheets, err := workbook.Read(job.ctx, r, r.Size())
	if err != nil {
		return nil, err
	}
	var tables []workbook.Sheet
	var failure error
	for _, sheet := range sheets {
		_, err := findHeader(bytes.NewReader(sheet.Text), job.fit)
		if err == nil {
			tables = append(tables, sheet)
		}
		failure = cmp.Or(failure, inSheet(sheet, err))
	}
	if len(tables) == 0 {
		return nil, cmp.Or(failure, errors.New("it has no visible sheet: unhide the one with the data"))
	}
	if len(tables) > 1 {
		return nil, fmt.Errorf("the sheets %q and %q both hold data: hide all but one, or save that one as .csv",
			tables[0].Name, tables[1].Name)
	}
	found, err := readTable(job, job.watch(bytes.NewReader(tables[0].Text)))
	return found, inSheet(tables[0], err)
}

func inSheet(sheet workbook.Sheet, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("sheet %q: %w", sheet.Name, err)
}
