import pytest

pytest.register_assert_rewrite("support")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "lab" in item.fixturenames:
            item.add_marker(pytest.mark.real_time)


@pytest.fixture
def run(tmp_path):
    from support import run_scenario
    return lambda *arguments, **options: run_scenario(tmp_path, *arguments, **options)


@pytest.fixture
def lab():
    from manet6.system.errors import Failure
    from manet6.system.lab import Lab
    with Lab() as made:
        try:
            made.host().run("ip", "tuntap", "add", "mode", "tun")
        except Failure as failure:
            pytest.skip(f"needs network namespaces and tun: {failure}")
        yield made
