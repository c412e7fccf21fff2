from typing import Any

__all__ = ["VERSION", "prove", "verify"]

VERSION: str

def prove(kind: str, given: dict[str, Any]) -> bytes: ...
def verify(given: dict[str, Any]) -> str: ...
