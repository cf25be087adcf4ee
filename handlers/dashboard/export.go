package dashboard

import (
	"context"
	"io"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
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
	// An error cuts the connection, so that half a file does not pass for the whole.
	go func() { _ = pipe.CloseWithError(p.writeCSV(ctx, pipe, headings, first, read)) }()
	return c.SendStream(body)
}

func (p *pages) writeCSV(ctx context.Context, to io.Writer, headings []string, list models.List[[]string], read csvPage) error {
	file, err := sheet.NewWriter(to, headings)
	for err == nil {
		if err = file.Write(list.Rows); err != nil || list.NextCursor == "" {
			break
		}
		ctx, cancel := context.WithTimeout(ctx, handlers.WorkTimeout)
		list, err = read(p.d.DB.Read(ctx), models.Page{Limit: models.MaxLimit, Cursor: list.NextCursor})
		cancel()
	}
	return err
}

// cells turns a page of a list into a csvPage's rows.
func cells[T any](list models.List[T], row func(*T) []string) models.List[[]string] {
	return models.List[[]string]{Rows: handlers.Each(list.Rows, row), NextCursor: list.NextCursor}
}
