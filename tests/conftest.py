import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["MASKED_SYMNMF_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("MASKED_SYMNMF_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the public networks: set MASKED_SYMNMF_DATA to a folder of them")
    return Path(folder).resolve()
