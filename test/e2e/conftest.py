import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture
def run(tmp_path):
    from support import run_scenario
    return lambda *arguments, **options: run_scenario(tmp_path, *arguments, **options)
