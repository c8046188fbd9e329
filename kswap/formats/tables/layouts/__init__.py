"""The layouts of a table that kswap reads. To add one, write its module and list it here."""

from kswap.formats.tables.layouts import legs, points, square, strokes, triangle
from kswap.formats.tables.layouts.fit import Layout

LAYOUTS = (
    Layout(name="a list of legs", option="from=1,to=2", fit=legs.fit, holds_costs=True),
    Layout(name="a square matrix", option="matrix", fit=square.fit, holds_costs=True),
    Layout(name="a triangular chart", option="matrix", fit=triangle.fit, holds_costs=True),
    Layout(name="a list of points", option="x=1,y=2", fit=points.fit),
    Layout(name="a list of strokes", option="strokes", fit=strokes.fit),
)
