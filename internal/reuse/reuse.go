// Package reuse keeps the hot loops from allocating.
package reuse

// Resized returns n items of any content, in the memory of s if that is enough.
func Resized[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return make(S, n, n+n/4)
	}
	return s[:n]
}

// Zeroed is Resized, with every item zero.
func Zeroed[S ~[]T, T any](s S, n int) S {
	s = Resized(s, n)
	clear(s)
	return s
}

// Grown returns n items, and keeps what the memory of s holds of them.
func Grown[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return append(s[:cap(s)], make(S, n-cap(s))...)
	}
	return s[:n]
}
