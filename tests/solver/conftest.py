import pytest

from tests.tools import require


@pytest.fixture(autouse=True)
def _z3():
    require("z3")
