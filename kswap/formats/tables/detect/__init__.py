"""Every guess about a table, as named rules. Together they make a `Reading`.

A rule is a function whose docstring gives an example, a table on which it applies, and a
counter-example, a table on which it is tried and does not. In those, " / " ends a row. The tests
load each one, and check that the rule does as its docstring says. A rule whose name begins with
`refuse` applies by raising an error.
"""
