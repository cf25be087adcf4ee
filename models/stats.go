package models

import "time"

// Stats sums up a flow's attempts in one hour. Test sends are left out.
type Stats struct {
	FlowID    string
	Hour      Time
	AccountID string
	Attempts  int
	Failures  int
	// AlertFailures are those of Failures that carried an alert, and so must not raise one.
	AlertFailures int
	TotalMs       int64
	SlowestMs     int64
}

// Hour returns the start of the hour that t is in.
func (t Time) Hour() Time { return t - t%Time(time.Hour.Milliseconds()) }

var addStats = bulkInsert("flow_stats", `ON CONFLICT (flow_id, hour) DO UPDATE SET
	attempts = flow_stats.attempts + excluded.attempts,
	failures = flow_stats.failures + excluded.failures,
	alert_failures = flow_stats.alert_failures + excluded.alert_failures,
	total_ms = flow_stats.total_ms + excluded.total_ms,
	slowest_ms = `+larger("flow_stats.slowest_ms", "excluded.slowest_ms"),
	textColumn("flow_id", func(s *Stats) string { return s.FlowID }),
	intColumn("hour", func(s *Stats) Time { return s.Hour }),
	textColumn("account_id", func(s *Stats) string { return s.AccountID }),
	intColumn("attempts", func(s *Stats) int { return s.Attempts }),
	intColumn("failures", func(s *Stats) int { return s.Failures }),
	intColumn("alert_failures", func(s *Stats) int { return s.AlertFailures }),
	intColumn("total_ms", func(s *Stats) int64 { return s.TotalMs }),
	intColumn("slowest_ms", func(s *Stats) int64 { return s.SlowestMs }),
)

// AddStats adds to the stored sums. Each flow and hour may appear once.
func (c *Conn) AddStats(stats []*Stats) error { return addStats.run(c, stats) }

const statsSums = `sum(attempts) AS attempts, sum(failures) AS failures, sum(alert_failures) AS alert_failures,
	sum(total_ms) AS total_ms, max(slowest_ms) AS slowest_ms`

// HourlyStats sums each hour from since on, oldest first, over the scope or, when
// flowID is set, over that flow. Hours without attempts are left out.
func (c *Conn) HourlyStats(s Scope, flowID string, since Time) ([]Stats, error) {
	f := filter{query: c.gorm.Table("flow_stats"), scope: s}
	f.by("flow_id", flowID)
	return scan[Stats](f.done().Select("hour, "+statsSums).Where("hour >= ?", since.Hour()).Group("hour").Order("hour"))
}

// FlowStats sums each of the given flows' hours from since on, by flow id.
func (c *Conn) FlowStats(s Scope, flowIDs []string, since Time) (map[string]Stats, error) {
	rows, err := scan[Stats](c.scopedBy(s).Table("flow_stats").Select("flow_id, "+statsSums).
		Where(c.in("flow_id", flowIDs)).Where("hour >= ?", since.Hour()).Group("flow_id"))
	stats := make(map[string]Stats, len(rows))
	for _, row := range rows {
		stats[row.FlowID] = row
	}
	return stats, err
}
