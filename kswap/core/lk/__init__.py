"""The fast search: Lin-Kernighan moves between local k-swap-kicks."""
