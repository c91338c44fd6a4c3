package streamcli

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/fairorder/fairchain/x/sequencer/client/stream"
)

// shownBytes is how much of a message the table shows.
const shownBytes = 64

func writeJSON(w io.Writer, m stream.Message) error { return json.NewEncoder(w).Encode(m) }

// table has fixed widths, as it cannot wait for later rows.
type table struct{ begun bool }

func (t *table) write(w io.Writer, m stream.Message) error {
	const row = "%-8v  %-8v  %-43v  %-6v  %v\n"
	if !t.begun {
		if _, err := fmt.Fprintf(w, row, "POSITION", "HEIGHT", "SENDER", "BYTES", "DATA"); err != nil {
			return err
		}
		t.begun = true
	}
	// Anyone may have written the data. Quote escapes all that could steer a terminal.
	data := strconv.Quote(string(m.Data[:min(len(m.Data), shownBytes)]))
	if len(m.Data) > shownBytes {
		data += "..."
	}
	_, err := fmt.Fprintf(w, row, m.Position, m.Height, m.Sender, len(m.Data), data)
	return err
}
