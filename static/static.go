package static

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
)

// Prefix is the path under which the files are served.
const Prefix = "/static/"

//go:embed css js icon.svg
var sources embed.FS

// File is something that a page links to.
type File struct {
	Type    string
	Content []byte
	// Version changes with Content, so that browsers may keep a file for ever.
	Version string
}

var files = map[string]File{
	"hookline.css": join("text/css; charset=utf-8", "css/*.css"),
	"hookline.js":  join("text/javascript; charset=utf-8", "js/*.js"),
	"icon.svg":     join("image/svg+xml", "icon.svg"),
}

// join makes one file of the sources that match a pattern, in the order of their names.
func join(contentType, pattern string) File {
	file := File{Type: contentType}
	names, _ := fs.Glob(sources, pattern) // the patterns are constants
	for _, name := range names {
		content, _ := sources.ReadFile(name) // Glob has just found it
		file.Content = append(file.Content, content...)
	}
	sum := sha256.Sum256(file.Content)
	file.Version = hex.EncodeToString(sum[:6])
	return file
}

// Find returns the file with a name.
func Find(name string) (File, bool) {
	file, ok := files[name]
	return file, ok
}

// URL returns the address of a file's current version.
func URL(name string) string { return Prefix + name + "?v=" + files[name].Version }
