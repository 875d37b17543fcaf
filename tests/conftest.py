import gc


def pytest_collection_finish():
    """Python's collector would walk all modules and tests again and again, so they are set aside.

    It then runs as seldom as under the `gocos` command.
    """
    gc.freeze()
    gc.set_threshold(200_000, 50, 50)
