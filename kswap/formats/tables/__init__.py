"""Tables of any origin: from cells to an instance.

Text, workbooks and JSON all become a `Grid` of cells. `reader.py` then offers the grid to each of
the layouts in `layouts/`, and reads it by the one that fits. Those draw on `content/` for what a
cell holds, and on `roles/` for what a column does.
"""
