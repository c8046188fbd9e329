"""The compiled search. Private: `kswap.solver` is the one door into it."""
