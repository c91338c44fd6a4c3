package netmodel

import (
	"math"
	"time"
)

const (
	earthRadiusKm = 6371
	// fibreKmPerMs is the speed of light in glass.
	fibreKmPerMs = 204
	// detour is how much longer a cable route is than the great circle.
	detour = 1.7
	// switchingMs is what a packet costs even inside one region.
	switchingMs = 1
)

type city struct {
	name                string
	latitude, longitude float64
}

// cities are hosting centres. They alternate between continents, so that even
// the first four span the world.
var cities = []city{
	{"Frankfurt", 50.1, 8.7},
	{"Virginia", 39.0, -77.5},
	{"Tokyo", 35.7, 139.7},
	{"São Paulo", -23.6, -46.6},
	{"Singapore", 1.4, 103.8},
	{"Oregon", 45.8, -119.7},
	{"Helsinki", 60.2, 24.9},
	{"Sydney", -33.9, 151.2},
	{"London", 51.5, -0.1},
	{"Mumbai", 19.1, 72.9},
	{"Chicago", 41.9, -87.6},
	{"Johannesburg", -26.2, 28.0},
	{"Seoul", 37.6, 127.0},
	{"Amsterdam", 52.4, 4.9},
	{"San Jose", 37.3, -121.9},
	{"Dubai", 25.2, 55.3},
	{"Paris", 48.9, 2.4},
	{"Hong Kong", 22.3, 114.2},
	{"Toronto", 43.7, -79.4},
	{"Warsaw", 52.2, 21.0},
	{"Dallas", 32.8, -96.8},
}

// World generates the delays between 21 hosting centres from their distances.
func World() Latency {
	var world Latency
	for _, from := range cities {
		row := make([]time.Duration, len(cities))
		for j, to := range cities {
			ms := switchingMs + distanceKm(from, to)*detour/fibreKmPerMs
			// Rounding hides the last bits, which differ between processors.
			row[j] = time.Duration(math.Round(ms*10)) * 100 * time.Microsecond
		}
		world.Regions = append(world.Regions, from.name)
		world.OneWay = append(world.OneWay, row)
	}
	return world
}

// distanceKm is the great-circle distance, by the haversine formula.
func distanceKm(a, b city) float64 {
	const radian = math.Pi / 180
	north := math.Sin((b.latitude - a.latitude) * radian / 2)
	east := math.Sin((b.longitude - a.longitude) * radian / 2)
	h := north*north + math.Cos(a.latitude*radian)*math.Cos(b.latitude*radian)*east*east
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(h))
}
