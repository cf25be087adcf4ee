package version

import (
	"runtime/debug"
	"sync"
)

// Version is stamped by the linker in a release build.
var Version string

var built = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "dev"
})

// String returns the stamped version, or else the one that Go recorded, or "dev".
func String() string {
	if Version != "" {
		return Version
	}
	return built()
}
