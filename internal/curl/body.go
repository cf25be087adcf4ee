package curl

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

var (
	formStart    = regexp.MustCompile(`^[^\s=&{<"]+=`)
	straightener = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "\u00a0", " ")
)

func errFromFile(option string) error {
	return fmt.Errorf("%s with @ reads a file, which cannot be done here; put the file's contents in the command instead", option)
}

func (d *draft) addData(option, data string) error {
	if option != "--data-raw" && strings.HasPrefix(data, "@") {
		return errFromFile(option)
	}
	d.data = append(d.data, data)
	return nil
}

func (d *draft) addJSON(option, data string) error {
	if last := len(d.data) - 1; last >= 0 && !strings.HasPrefix(data, "@") { // curl joins these with no &
		d.data, data = d.data[:last], d.data[last]+data
	}
	return errors.Join(d.addData(option, data), d.imply("Content-Type", "application/json"), d.imply("Accept", "application/json"))
}

func (d *draft) addEncodedData(option, data string) error {
	pair, err := encodePair(option, data)
	d.data = append(d.data, pair)
	return err
}

func (d *draft) addQuery(option, data string) (err error) {
	pair, isEncoded := strings.CutPrefix(data, "+")
	if !isEncoded {
		pair, err = encodePair(option, data)
	}
	d.query = append(d.query, pair)
	return err
}

func encodePair(option, data string) (string, error) {
	name, value, hasName := strings.Cut(data, "=")
	switch {
	case !hasName && strings.Contains(data, "@"):
		return "", errFromFile(option)
	case !hasName:
		return url.QueryEscape(data), nil
	case name == "":
		return url.QueryEscape(value), nil
	}
	return name + "=" + url.QueryEscape(value), nil
}

func (d *draft) setBody(r *Request) error {
	data := strings.Join(d.data, "&")
	if data == "" {
		r.Format = "none"
		return nil
	}
	media := mediaType(r.Headers)
	if strings.HasPrefix(media, "multipart/") {
		return errors.New("the command sends a multipart form, which a flow cannot; look for an example that uses -d or JSON")
	}
	r.Format, r.Body = cmp.Or(formatOfType(media), formatOfData(data)), data
	switch {
	case r.Format == "form":
		if object, ok := formAsJSON(data, &d.notes); ok {
			r.Body = object
		} else {
			r.Format = "text" // the same bytes still reach the receiver
			if media == "" {
				r.Headers = append(r.Headers, Header{"Content-Type", "application/x-www-form-urlencoded"})
			}
		}
	case r.Format != "json" || json.Valid([]byte(data)):
	case json.Valid([]byte(straightener.Replace(data))):
		r.Body = straightener.Replace(data)
	default:
		d.notes.add("The body is not valid JSON as it stands. Check it before you save.")
	}
	return nil
}

func mediaType(headers []Header) (media string) {
	for _, h := range headers {
		if strings.EqualFold(h.Name, "Content-Type") {
			media, _, _ = strings.Cut(strings.ToLower(h.Value), ";")
		}
	}
	return strings.TrimSpace(media)
}

func formatOfType(media string) string {
	switch {
	case media == "":
		return ""
	case media == "application/x-www-form-urlencoded":
		return "form"
	case strings.HasSuffix(media, "/json"), strings.HasSuffix(media, "+json"):
		return "json"
	case strings.HasSuffix(media, "/xml"), strings.HasSuffix(media, "+xml"):
		return "xml"
	}
	return "text"
}

func formatOfData(data string) string {
	switch data = strings.TrimSpace(data); {
	case strings.HasPrefix(data, "{"), strings.HasPrefix(data, "[") && strings.HasSuffix(data, "]"):
		return "json"
	case strings.HasPrefix(data, "<") && strings.HasSuffix(data, ">"):
		return "xml"
	case formStart.MatchString(data):
		return "form"
	}
	return "text"
}
