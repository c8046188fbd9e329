"""The default search for one-way costs. Its schedule is in one_way_search.py."""
