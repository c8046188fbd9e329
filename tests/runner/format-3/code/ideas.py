def turn(tour, instance, rng, by):
    a = rng.integers(instance.n - by)
    tour[a : a + by] = tour[a : a + by][::-1].copy()
    return tour


def in_order(instance, rng, time_limit):
    return range(instance.n)
