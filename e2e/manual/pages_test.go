package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hookline/e2e/rig"
)

var (
	fenced    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	link      = regexp.MustCompile(`\]\(([^):]+)\)`) // one with a colon leaves the repository
	heading   = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
)

// read returns a file by its path from the repository's top.
func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(rig.Root(t), path))
	rig.Must(t, err)
	return string(text)
}

// section returns what stands under a second-level heading.
func section(t *testing.T, path, title string) string {
	t.Helper()
	_, text, found := strings.Cut(read(t, path), "\n## "+title+"\n")
	if !found {
		t.Fatalf("%s has no section %q", path, title)
	}
	text, _, _ = strings.Cut(text, "\n## ")
	return text
}

// blocks returns the code blocks of one language.
func blocks(t *testing.T, text, language string) (code []string) {
	t.Helper()
	for _, block := range fenced.FindAllStringSubmatch(text, -1) {
		if block[1] == language {
			code = append(code, block[2])
		}
	}
	if len(code) == 0 {
		t.Fatalf("there is no %s block in %.80q", language, text)
	}
	return code
}

// rows returns the cells of the first table in a text, without its heading.
func rows(text string) (cells [][]string) {
	_, table, _ := strings.Cut(text, "---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for line := range strings.Lines(table) {
		row := strings.Split(line, "|")[1:]
		for i := range row {
			row[i] = strings.Trim(row[i], " `")
		}
		cells = append(cells, row)
	}
	return cells
}

func docs(t *testing.T) []string {
	pages, err := filepath.Glob(filepath.Join(rig.Root(t), "docs", "*.md"))
	rig.Must(t, err)
	for i, page := range pages {
		pages[i] = "docs/" + filepath.Base(page)
	}
	return pages
}

// anchors names a page's headings as GitHub does.
func anchors(page string) (names []string) {
	for _, title := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return names
}

func TestEveryRelativeLinkLeadsSomewhere(t *testing.T) {
	for _, page := range append(docs(t), "README.md") {
		for _, found := range link.FindAllStringSubmatch(fenced.ReplaceAllString(read(t, page), ""), -1) {
			target, anchor, _ := strings.Cut(found[1], "#")
			if target == "" {
				target = filepath.Base(page)
			}
			target = filepath.Join(filepath.Dir(page), target)
			if _, err := os.Stat(filepath.Join(rig.Root(t), target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, found[1])
			} else if anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s links to %s, which has no such heading", page, found[1])
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	table := section(t, "README.md", "Docs")
	for _, page := range docs(t) {
		if !strings.Contains(table, "]("+page+")") {
			t.Errorf("the table lacks %s", page)
		}
	}
}
