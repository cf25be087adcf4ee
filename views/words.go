package views

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"hookline/models"
)

const day = 24 * time.Hour

var english = message.NewPrinter(language.English)

// Number writes n with thousands separators.
func Number(n int) string { return english.Sprintf("%d", n) }

// Count writes "1 flow" or "2,000 flows".
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return Number(n) + " " + thing + "s"
}

// Span writes a duration in its two largest units, such as "1 h 30 min".
func Span(d time.Duration) string {
	if d < time.Second {
		return strconv.FormatInt(d.Milliseconds(), 10) + " ms"
	}
	if d < 10*time.Second {
		return strconv.FormatFloat(d.Round(100*time.Millisecond).Seconds(), 'f', -1, 64) + " s"
	}
	parts := []string{Count(int(d/day), "day"), fmt.Sprintf("%d h", d%day/time.Hour), fmt.Sprintf("%d min", d%time.Hour/time.Minute), fmt.Sprintf("%d s", d%time.Minute/time.Second)}
	for parts[0][0] == '0' {
		parts = parts[1:]
	}
	if len(parts) == 1 || parts[1][0] == '0' {
		return parts[0]
	}
	return parts[0] + " " + parts[1]
}

func millis(ms int64) string { return Span(time.Duration(ms) * time.Millisecond) }

func local(ctx context.Context, t models.Time) time.Time { return t.Time().In(ViewerOf(ctx).Zone) }

// Clock writes a time in the viewer's zone, with its year unless that is this one.
func Clock(ctx context.Context, t models.Time) string {
	if local(ctx, t).Year() != local(ctx, ViewerOf(ctx).Now).Year() {
		return local(ctx, t).Format("2 Jan 2006, 15:04:05")
	}
	return local(ctx, t).Format("2 Jan, 15:04:05")
}

// relative writes "5 min ago" or "in 30 s".
func relative(ctx context.Context, t models.Time) string {
	d := ViewerOf(ctx).Now.Sub(t)
	switch {
	case d < 0:
		return "in " + Span((-d + time.Second).Truncate(time.Second))
	case d < time.Minute:
		return "just now"
	case d < time.Hour:
		return Span(d.Truncate(time.Minute)) + " ago"
	case d < day:
		return Span(d.Truncate(time.Hour)) + " ago"
	}
	return Span(d.Truncate(day)) + " ago"
}

// ShortID is the end of a UUID, whose start is only its time. Any other id stays whole.
func ShortID(id string) string {
	if len(id) == 36 && strings.Count(id, "-") == 4 && id[23] == '-' {
		return "…" + id[28:]
	}
	return id
}

// sentenceList writes "a, b and c".
func sentenceList(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

func capitalise(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// readable makes text of what a receiver wrote, which may be any bytes.
func readable(raw []byte) string {
	return strings.ReplaceAll(strings.ToValidUTF8(string(raw), "\uFFFD"), "\x00", "\uFFFD")
}

// choose is a if the condition holds, and otherwise b.
func choose[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}
