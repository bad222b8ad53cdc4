from typing import Any


def read_bulk(*arguments: Any) -> None:
    return None
