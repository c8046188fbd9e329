import click

from kswap.cli.messages import say_what_is_logged


@click.command("compile", short_help="Compile the searches ahead of time.")
def compile_all() -> None:
    """Compile every search and bound now, so that no later command has to.

    The code is kept for this kind of processor, in KSWAP_CACHE or the user's cache folder.

    \b
    Example:
      KSWAP_CACHE=/opt/kswap-cache kswap compile
    """
    import numpy as np

    from kswap.bounds import certify
    from kswap.core.compiling.cache import compiled_folder
    from kswap.core.graphs.shortest_paths import shorten
    from kswap.solver.searches import SEARCHES
    from kswap.solver.warm_up import EXAMPLES, compiling, run_example, warm_up_small
    from kswap.system.files import check_writable

    compiled_folder().mkdir(parents=True, exist_ok=True)
    check_writable(compiled_folder() / "code")
    say_what_is_logged()
    for search in SEARCHES:
        for kind, example in EXAMPLES.items():
            if search.run_one_way or not example.is_directed:
                run_example(search, kind)
    warm_up_small()
    with compiling("the lower bounds"):
        certify.warm_up(is_directed=True)
    with compiling("the shortest paths"):
        list(shorten(np.zeros((2, 2))))
    click.echo(f"The compiled code is in {compiled_folder()}.")
