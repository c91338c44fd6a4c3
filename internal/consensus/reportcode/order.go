package reportcode

import "slices"

// order writes a report without times: each name by its rank among those not yet
// used, in the guide's order.
func (w *bitWriter) order(r Report, guide *Report) {
	place := make([]int32, r.names())
	for i, name := range expected(r.names(), guide) {
		place[name] = int32(i)
	}
	u, ranks := ascending(r.names()), make([]int64, len(r.Names))
	for i, name := range r.Names {
		rank := slices.Index(u, place[name])
		u.take(rank)
		ranks[i] = int64(rank)
	}
	w.code(uint64(len(ranks)), 6)
	w.numbers(ranks)
}

func (r *bitReader) order(report Report, guide *Report) Report {
	ranks := r.numbers(r.atMost(report.names(), 6))
	u := expected(report.names(), guide)
	report.Names = make([]int32, len(ranks))
	for i, rank := range ranks {
		if r.failed = r.failed || rank < 0 || rank >= int64(len(u)); r.failed {
			return Report{}
		}
		report.Names[i] = u.take(int(rank))
	}
	return report
}

// expected is the guide's names in its order, and then the rest.
func expected(names int, guide *Report) unnamed {
	if guide == nil {
		return ascending(names)
	}
	u, guided := append(make(unnamed, 0, names), guide.Names...), make([]bool, names)
	for _, name := range guide.Names {
		guided[name] = true
	}
	for name, has := range guided {
		if !has {
			u = append(u, int32(name))
		}
	}
	return u
}
