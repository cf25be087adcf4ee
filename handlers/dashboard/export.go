package dashboard

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/fair"
	"hookline/internal/sheet"
	"hookline/models"
)

// csvPage reads one page of a list as rows of cells. It runs after the handler has
// returned, so it must not use the request.
type csvPage func(*models.Conn, models.Page) (models.List[[]string], error)

// exportCSV answers with a whole list as a file, a page at a time so that memory
// stays flat. Every cell stays text.
func (p *pages) exportCSV(c *fiber.Ctx, name string, headings []string, read csvPage) error {
	// The first page is read here, where a refused filter can still be answered.
	first, err := read(p.read(c), models.Page{Limit: models.MaxLimit})
	if err != nil {
		return err
	}
	c.Attachment(name + "-" + viewer(c).Now.Time().In(viewer(c).Zone).Format(time.DateOnly) + ".csv")
	c.Set(fiber.HeaderContentType, "text/csv; charset=utf-8")
	if c.Method() == fiber.MethodHead {
		return nil
	}
	body, pipe := io.Pipe()
	ctx := context.WithoutCancel(c.UserContext())
	hold, ready := p.exports.Hold(fair.Holder{Account: fair.Account(ctx)}), &first
	if !hold.Resize(1) {
		ready = nil // an export that waits holds no page
	}
	go func() {
		defer hold.Release()
		// An error cuts the connection, so that half a file does not pass for the whole.
		err := hold.Wait(ctx, 1)
		if err == nil {
			err = p.writeCSV(ctx, pipe, headings, ready, read)
		}
		_ = pipe.CloseWithError(err)
	}()
	return c.SendStream(body)
}

// writeCSV starts with list, if that has been read. No turn lasts while the client takes a page.
func (p *pages) writeCSV(ctx context.Context, to io.Writer, headings []string, list *models.List[[]string], read csvPage) error {
	var text bytes.Buffer
	file, err := sheet.NewWriter(&text, headings)
	for cursor := ""; err == nil; cursor, list = list.NextCursor, nil {
		if list == nil {
			if list, err = p.readCSV(ctx, read, cursor); err != nil {
				break
			}
		}
		var writeErr error
		err = p.d.CPU.Do(ctx, fair.Account(ctx), func() { writeErr = file.Write(list.Rows) })
		if err = cmp.Or(err, writeErr); err == nil {
			_, err = text.WriteTo(to)
		}
		if list.NextCursor == "" {
			break
		}
	}
	return err
}

func (p *pages) readCSV(ctx context.Context, read csvPage, cursor string) (*models.List[[]string], error) {
	ctx, cancel := context.WithTimeout(ctx, handlers.WorkTimeout)
	defer cancel()
	list, err := read(p.d.DB.Read(ctx), models.Page{Limit: models.MaxLimit, Cursor: cursor})
	return &list, err
}

// cells turns a page of a list into a csvPage's rows.
func cells[T any](list models.List[T], row func(*T) []string) models.List[[]string] {
	return models.List[[]string]{Rows: handlers.Each(list.Rows, row), NextCursor: list.NextCursor}
}
