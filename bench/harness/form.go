package harness

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"regexp"
)

var csrfInput = regexp.MustCompile(`name="_csrf" value="([^"]+)"`)

// Read returns a page or a file. Any goroutine may call it.
func (v Visitor) Read(path string) ([]byte, error) { return pageBody(v.client.Get(v.url + path)) } //nolint:bodyclose // pageBody closes it

// Form opens the form at a path. Any goroutine may call submit, which posts the fields and returns the next page.
func (v Visitor) Form(path string, fields url.Values) (submit func() ([]byte, error)) {
	page, err := v.Read(path)
	v.r.Must(err)
	token := csrfInput.FindSubmatch(page)
	if token == nil {
		v.r.Failf("%s has no form", path)
	}
	fields = maps.Clone(fields)
	fields.Set("_csrf", string(token[1]))
	return func() ([]byte, error) { return pageBody(v.client.PostForm(v.url+path, fields)) } //nolint:bodyclose // pageBody closes it
}

func pageBody(response *http.Response, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %d", response.Request.URL.Path, response.StatusCode)
	}
	return io.ReadAll(response.Body)
}
