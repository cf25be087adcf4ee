package ops

import (
	"net/http"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"hookline/e2e/rig"
)

func TestIdleNodeNoticesThatItsFilesCannotGrow(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, rig.SQLite(t))
	create := rig.Command(t, p.Storage, "user", "create", email, "--role=admin", "--password-stdin")
	create.Stdin = strings.NewReader(password)
	rig.Must(t, create.Run())
	staff := rig.NewVisitor(t, p.URL).SignIn(email, password)
	var usual unix.Rlimit
	rig.Must(t, unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, nil, &usual))
	rig.Must(t, unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Max: usual.Max}, nil))
	awaitReadiness(t, p.URL, http.StatusServiceUnavailable, cannotBeWritten+": its disk refuses writes")
	staff.Get("/").Has(cannotBeWritten, "its disk refuses writes")
	rig.Must(t, unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, &usual, nil))
	awaitReadiness(t, p.URL, http.StatusOK, "ok")
	staff.Get("/").Lacks(cannotBeWritten)
}
