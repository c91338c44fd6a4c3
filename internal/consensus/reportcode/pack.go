package reportcode

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

const (
	packVersion = 1
	// These bound the work of unpacking: the names of a pack, and those times its reports.
	maxPackNames = 1 << 14
	maxPackCells = 1 << 20
)

// Pack writes compact reports together, each as its difference from a similar
// one, and each spelled hash once. The stamps are the roster's. It takes those that Unpack gives back byte
// for byte, as far as its bounds allow.
func Pack(encoded [][]byte, stamps []int64) []byte {
	header, spelled := Report{}, map[Hash]bool{}
	var reports []Report
	var slots []int
	for slot, one := range encoded {
		r, ok := packable(one, stamps)
		fresh := slices.DeleteFunc(slices.Clone(r.Spelled), func(h Hash) bool { return spelled[h] })
		wider := Report{Timed: r.Timed, Listed: max(header.Listed, r.Listed), Spelled: append(header.Spelled, fresh...)}
		if !ok || len(reports) > 0 && r.Timed != header.Timed || !wider.bounds(len(reports)+1) {
			continue
		}
		header, reports, slots = wider, append(reports, r), append(slots, slot)
		for _, h := range fresh {
			spelled[h] = true
		}
	}
	slices.SortFunc(header.Spelled, compareHashes)
	for i, r := range reports {
		reports[i] = r.renamed(header.Listed, header.Spelled)
	}

	var w bitWriter
	w.write(packVersion, 8)
	w.header(header)
	w.stamps(stamps[:min(len(stamps), max(header.Listed, 1))])
	w.code(uint64(len(reports)), 4)
	steps := guides(reports)
	for i, step := range steps {
		w.write(uint64(slots[step.report]), bits.Len(uint(len(encoded))))
		w.write(uint64(step.guide), bits.Len(uint(i)))
		if step.guide == 0 {
			w.arrivals(reports[step.report], nil)
		} else {
			w.arrivals(reports[step.report], &reports[steps[step.guide-1].report])
		}
	}
	return w.done()
}

func packable(encoded []byte, stamps []int64) (Report, bool) {
	if !IsCompact(encoded) || len(encoded) > MaxBytes {
		return Report{}, false
	}
	r, err := readCompact(encoded, maxPackNames, stamps)
	if err != nil || !rising(r.Spelled) || !bytes.Equal(r.Compact(), encoded) {
		return Report{}, false
	}
	return r, true
}

func rising(hashes []Hash) bool {
	for i := 1; i < len(hashes); i++ {
		if compareHashes(hashes[i-1], hashes[i]) >= 0 {
			return false
		}
	}
	return true
}

func (r *Report) bounds(reports int) bool {
	return r.names() <= maxPackNames && reports <= maxPackCells/max(r.names(), 1<<8)
}

// Unpack gives back what Pack took of so many reports, and nil for the others.
func Unpack(pack []byte, slots int) ([][]byte, error) {
	in := bitReader{in: pack}
	if version := in.read(8); version != packVersion {
		return nil, fmt.Errorf("the packed reports have version %d, and this release reads %d", version, packVersion)
	}
	header := in.header()
	header.Stamps = in.stamps(maxPackNames)
	count := in.atMost(slots, 4)
	if !header.bounds(count) {
		return nil, fmt.Errorf("%d packed reports on %d names are over the limit", count, header.names())
	}
	if !rising(header.Spelled) {
		return nil, errDamagedPack
	}
	encoded, reports := make([][]byte, slots), make([]Report, 0, count)
	for i := range count {
		slot, guide := int(in.read(bits.Len(uint(slots)))), int(in.read(bits.Len(uint(i))))
		if slot >= slots || encoded[slot] != nil || guide > i {
			return nil, errDamagedPack
		}
		if guide == 0 {
			reports = append(reports, in.arrivals(header, nil))
		} else {
			reports = append(reports, in.arrivals(header, &reports[guide-1]))
		}
		if in.failed {
			return nil, errDamagedPack
		}
		if encoded[slot] = reports[i].Compact(); len(encoded[slot]) > MaxBytes {
			return nil, errDamagedPack
		}
	}
	if !in.done() {
		return nil, errDamagedPack
	}
	return encoded, nil
}

var errDamagedPack = errors.New("the packed reports are malformed")
