"""Between an instance and the core: routes, scaling, threads and the clock."""
