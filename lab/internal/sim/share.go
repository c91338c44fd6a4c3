package sim

import (
	"encoding/json"
	"math"
)

// Standard normal quantiles. The second is for verdicts, which are given on
// hundreds of runs at once and should be wrong on none.
const (
	z95     = 1.96
	zStrict = 4.4
)

// A Share is how often something happened.
type Share struct {
	Count, Of int
}

func (s *Share) add(happened bool) {
	if s.Of++; happened {
		s.Count++
	}
}

// Rate is the share as a fraction, or 0 if there were no trials.
func (s Share) Rate() float64 { return float64(s.Count) / float64(max(s.Of, 1)) }

// Interval is the 95% Wilson score interval, which is sound near 0 and 1.
func (s Share) Interval() (low, high float64) { return s.wilson(z95) }

func (s Share) wilson(z float64) (low, high float64) {
	if s.Of == 0 {
		return 0, 1
	}
	n, p := float64(s.Of), s.Rate()
	centre, half := p+z*z/(2*n), z*math.Sqrt(p*(1-p)/n+z*z/(4*n*n))
	return max(0, (centre-half)/(1+z*z/n)), min(1, (centre+half)/(1+z*z/n))
}

func (s Share) rulesOut(p float64) bool {
	low, high := s.wilson(zStrict)
	return p < low || p > high
}

// exceeds says that the two intervals do not meet.
func (s Share) exceeds(other Share) bool {
	low, _ := s.Interval()
	_, high := other.Interval()
	return low > high
}

// MarshalJSON adds the rate and its interval.
func (s Share) MarshalJSON() ([]byte, error) {
	low, high := s.Interval()
	return json.Marshal(struct {
		Count int     `json:"count"`
		Of    int     `json:"of"`
		Rate  float64 `json:"rate"`
		Low   float64 `json:"low"`
		High  float64 `json:"high"`
	}{s.Count, s.Of, rounded(s.Rate(), 4), rounded(low, 4), rounded(high, 4)})
}

func rounded(value float64, places int) float64 {
	return math.Round(value*math.Pow10(places)) / math.Pow10(places)
}
