package spell

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Advice names the known word nearest to the typed one, or lists them all if
// none is near.
func Advice(typed string, known []string) string {
	if word, ok := Nearest(typed, known); ok {
		return fmt.Sprintf("did you mean %q?", word)
	}
	if len(known) == 0 {
		return "leave it out"
	}
	return "choose from " + strings.Join(known, ", ")
}

// Nearest returns the known word that the typed one most resembles, if any does.
func Nearest(typed string, known []string) (nearest string, ok bool) {
	const longest = 100
	if len(typed) > longest {
		return "", false
	}
	typed = strings.ToLower(typed)
	least := min(len(typed)/2, 3) + 1
	for _, word := range known {
		distance := levenshtein.ComputeDistance(typed, strings.ToLower(word))
		if len(typed) >= 3 && strings.HasPrefix(word, typed) {
			distance = min(distance, 1)
		}
		if distance < least {
			nearest, least = word, distance
		}
	}
	return nearest, nearest != ""
}
