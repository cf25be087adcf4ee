package input

import (
	"bytes"
	"slices"
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"
)

// Cut takes a member out of an object that JSON has returned, so that a decoder need
// not scan a large value again. It returns the rest and a copy of the value. Unless
// exactly one key could mean name to a decoder, it takes nothing out.
func Cut(compact []byte, name string) (rest, value []byte) {
	if !bytes.HasPrefix(compact, []byte("{")) {
		return compact, nil
	}
	var start, valueStart, end, found int
	// Nothing keeps the string, or changes compact meanwhile.
	gjson.Parse(unsafe.String(unsafe.SliceData(compact), len(compact))).ForEach(func(key, member gjson.Result) bool {
		if strings.EqualFold(key.Str, name) {
			start, valueStart, end = key.Index, member.Index, member.Index+len(member.Raw)
			found++
		}
		return true
	})
	if found != 1 {
		return compact, nil
	}
	value = bytes.Clone(compact[valueStart:end])
	if compact[end] == ',' {
		end++
	} else if compact[start-1] == ',' {
		start--
	}
	return slices.Concat(compact[:start], compact[end:]), value
}
