package protocol

import "slices"

// components gives the strongly connected components of a graph on 0..n-1,
// sources first and each sorted. It is Tarjan's algorithm on the reversed edges.
func components(n int, edge func(a, b int32) bool) [][]int32 {
	var found [][]int32
	var stack []int32
	low, done, clock := make([]int, n), make([]bool, n), 0
	var visit func(b int32)
	visit = func(b int32) {
		clock++
		entered, base := clock, len(stack)
		low[b], stack = entered, append(stack, b)
		for a := range int32(n) {
			if done[a] || a == b || !edge(a, b) {
				continue
			}
			if low[a] == 0 {
				visit(a)
			}
			if !done[a] {
				low[b] = min(low[b], low[a])
			}
		}
		if low[b] == entered {
			found = append(found, slices.Sorted(slices.Values(stack[base:])))
			for _, a := range stack[base:] {
				done[a] = true
			}
			stack = stack[:base]
		}
	}
	for b := range int32(n) {
		if low[b] == 0 {
			visit(b)
		}
	}
	return found
}

// readySources gives, in order, the components whose members are all ready and
// that follow none which must wait.
func readySources(n int, edge func(a, b int32) bool, ready func(a int32) bool) [][]int32 {
	var output [][]int32
	var waiting []int32
	for _, component := range components(n, edge) {
		if slices.ContainsFunc(component, func(b int32) bool {
			return !ready(b) || slices.ContainsFunc(waiting, func(a int32) bool { return edge(a, b) })
		}) {
			waiting = append(waiting, component...)
		} else {
			output = append(output, component)
		}
	}
	return output
}

// hamiltonianCycle orders a strongly connected tournament so that each vertex
// has an edge to the next, and the last to the first.
func hamiltonianCycle(vertices []int32, edge func(a, b int32) bool) []int32 {
	cycle, rest := []int32{vertices[0]}, slices.Clone(vertices[1:])
	for len(rest) > 0 {
		at, from, to := detour(cycle, rest, edge)
		cycle = slices.Insert(cycle, at+1, slices.Compact([]int32{from, to})...)
		rest = slices.DeleteFunc(rest, func(v int32) bool { return v == from || v == to })
	}
	return cycle
}

// detour finds one vertex, or failing that two, that fit after cycle[at]. If
// none fits alone, each beats the whole cycle or loses to it, and strong
// connection gives an edge from one that loses to one that wins.
func detour(cycle, rest []int32, edge func(a, b int32) bool) (at int, from, to int32) {
	for _, v := range rest {
		for i, before := range cycle {
			if edge(before, v) && edge(v, cycle[(i+1)%len(cycle)]) {
				return i, v, v
			}
		}
	}
	for _, from = range rest {
		for _, to = range rest {
			if edge(cycle[0], from) && edge(from, to) && edge(to, cycle[0]) {
				return 0, from, to
			}
		}
	}
	return 0, rest[0], rest[0]
}
