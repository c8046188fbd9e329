"""All that touches Numba's internals. It exists because plain Numba is slow in two ways.

A search passes its state through small helpers millions of times a second. Numba's `structref`
counts references at each step, and a named tuple is copied word by word and has no numbers that a
kernel can change. `structs` makes the state one pointer. In `experiments/struct_speed.py`, the same
loop takes 2.5 times as long on a `structref`, and 1.4 times as long on named tuples.

Numba also takes long to compile and to load, which every command would wait for. `linking` and
`cache` shorten that, and say how. `jit` has the decorators that put all of this to use.
"""
