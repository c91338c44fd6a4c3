package table

import "fmt"

// Bytes spells a size in binary units.
func Bytes(n int64) string { return scaled(n, 1024, " B", " KB", " MB", " GB", " TB") }

// Count spells a number in thousands, millions and so on.
func Count(n int64) string { return scaled(n, 1000, "", "K", "M", "G", "T") }

func scaled(n int64, step float64, units ...string) string {
	value, unit := float64(n), 0
	for ; value >= step && unit+1 < len(units); unit++ {
		value /= step
	}
	if unit == 0 {
		return fmt.Sprint(n) + units[0]
	}
	return fmt.Sprintf("%.1f%s", value, units[unit])
}
