package reportcode

// flips writes a mark for each name, as the lengths of runs that are unmarked and marked in turn.
func (w *bitWriter) flips(names int, marked func(name int) bool) {
	name := 0
	for mark, least := false, 0; name < names; mark, least = !mark, 1 {
		start := name
		for name < names && marked(name) == mark {
			name++
		}
		w.code(uint64(name-start-least), 0)
	}
}

func (r *bitReader) flips(names int) []bool {
	marks := make([]bool, 0, names)
	for mark, least := false, 0; len(marks) < names && !r.failed; mark, least = !mark, 1 {
		for range least + r.atMost(names-len(marks)-least, 0) {
			marks = append(marks, mark)
		}
	}
	return marks
}
