"""Result folder -> tables, figures and verdicts. It reads only files, and never imports Numba."""
