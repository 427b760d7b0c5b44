import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("ORGTRANS_DATA"):
        pytest.skip("set ORGTRANS_DATA to a full data folder to check the accuracy floors")
    return Path(os.environ["ORGTRANS_DATA"]).resolve()


@pytest.fixture(scope="session")
def work(tmp_path_factory):
    """One scratch folder for all floors, so that each index is built once."""
    return tmp_path_factory.mktemp("accuracy")
