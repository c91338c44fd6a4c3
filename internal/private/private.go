// Package private lets this repository's packages reach inside its public types,
// with nothing exported that a user could come to depend on.
package private

// Field holds a T. A public struct embeds it through an unexported alias, which
// adds no name to the struct's API.
type Field[T any] struct{ value T }

// New makes a field.
func New[T any](value T) Field[T] { return Field[T]{value} }

func (f *Field[T]) field() *T { return &f.value }

// Of finds the value that a struct embeds.
func Of[T any](owner interface{ field() *T }) *T { return owner.field() }
