"""Words in headers."""


def model_key(name: str) -> str:
    return name
