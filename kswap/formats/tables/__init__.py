"""Tables of any origin: from cells to an instance. `reader.py` shows the whole way.

    Grid -> Profile -> detect/ -> Reading -> read/ -> InstanceData

All guesses are in `detect/`, so a reader who wants only the main line can skip that folder.
"""
