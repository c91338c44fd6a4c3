package stream

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/fairorder/fairchain/x/sequencer/types"
)

// call is a request on its way through a proxy.
type call struct {
	body []byte
	node string
	w    http.ResponseWriter

	Method string
	Params struct{ Query string }
}

// forward gives the node's answer, to the request with these pairs replaced.
func (c call) forward(oldNew ...string) []byte {
	res, err := http.Post(c.node, "application/json", strings.NewReader(strings.NewReplacer(oldNew...).Replace(string(c.body))))
	if err != nil {
		return nil
	}
	defer res.Body.Close()
	answer, _ := io.ReadAll(res.Body)
	return answer
}

func (c call) about(place string) bool { return strings.Contains(c.Params.Query, "'"+place+"'") }

// A lie answers a call, or returns nil to have the node answer it.
type lie func(call) []byte

// proxy stands on loopback before the full node.
func (c *testChain) proxy(t *testing.T, answer lie) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		req := call{node: c.full, w: w}
		req.body, _ = io.ReadAll(r.Body)
		_ = json.Unmarshal(req.body, &req)
		reply := answer(req)
		if reply == nil {
			reply = req.forward()
		}
		_, _ = w.Write(reply)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func drop(place string) lie {
	return func(c call) []byte {
		if c.about(place) {
			return c.forward(place, "nowhere:0")
		}
		return nil
	}
}

// swap serves each message under the other's place.
func swap(a, b string) lie {
	return func(c call) []byte {
		if c.about(a) || c.about(b) {
			return []byte(strings.NewReplacer(a, b, b, a).Replace(string(c.forward(a, b, b, a))))
		}
		return nil
	}
}

var recordValue = regexp.MustCompile(`"record","value":"([^"]*)"`)

// forge edits the record that has this data.
func forge(data string, edit func(*types.Record)) lie {
	return func(c call) []byte {
		answer := c.forward()
		for _, match := range recordValue.FindAllSubmatch(answer, -1) {
			var record types.Record
			if record.Unmarshal(must(base64.StdEncoding.DecodeString(string(match[1])))) == nil && string(record.Data) == data {
				edit(&record)
				return bytes.Replace(answer, match[1], base64.StdEncoding.AppendEncode(nil, must(record.Marshal())), 1)
			}
		}
		return answer
	}
}

var askedHeight = regexp.MustCompile(`"height":"\d+"`)

// oldState answers for the newest state with the true proof of an older one.
func oldState(height string) lie {
	return func(c call) []byte {
		if c.Method == "abci_query" {
			return c.forward(string(askedHeight.Find(c.body)), `"height":"`+height+`"`)
		}
		return nil
	}
}

// edit replaces a pattern in the answers to one method.
func edit(method, pattern, with string) lie {
	return func(c call) []byte {
		if c.Method == method {
			return regexp.MustCompile(pattern).ReplaceAll(c.forward(), []byte(with))
		}
		return nil
	}
}

// stuckAt withholds all blocks after a height.
func stuckAt(height string) lie {
	return edit("status", `"latest_block_height":"\d+"`, `"latest_block_height":"`+height+`"`)
}

// endless answers one method until the client hangs up.
func endless(method string) lie {
	return func(c call) []byte {
		if c.Method != method {
			return nil
		}
		for spaces, err := bytes.Repeat([]byte(" "), 1<<20), error(nil); err == nil; {
			_, err = c.w.Write(spaces)
		}
		return []byte{}
	}
}
