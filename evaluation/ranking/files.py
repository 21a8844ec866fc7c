"""The files that a ranking starts from."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from evaluation.errors import InputError, in_file
from evaluation.kinds import parse_instance
from evaluation.line import Instance
from evaluation.ranking.judgements import Judgements, network_of
from evaluation.ranking.network import Network
from evaluation.ranking.supermatrix import read_supermatrix
from evaluation.readers import read_instance
from evaluation.readers.files.text import read_json, read_toml
from evaluation.records import parse


def template_text() -> str:
    """A file of judgements to fill in."""
    return files("evaluation.ranking").joinpath("template.toml").read_text(encoding="utf-8")


def read_network(
    path: Path, cluster_weights: Path | None = None, orders: Sequence[str] = (), encoding: str | None = None
) -> Network:
    """Judgements from `.toml` or `.json`; any other file is read as a supermatrix."""
    read = {".toml": read_toml, ".json": read_json}.get(path.suffix.lower())
    with in_file(path):
        if read is None:
            return read_supermatrix(path, cluster_weights, orders, encoding)
        if cluster_weights is not None or orders:
            raise InputError("holds judgements; --cluster-weights and --orders go with a supermatrix")
        notes: list[str] = []
        network = network_of(parse(Judgements, read(path, encoding, notes)))
    return replace(network, notes=notes + network.notes)


def read_candidates(path: str, encoding: str | None, notes: list[str]) -> Instance:
    """A two-sided instance, or a bundled example. Its customers need no rank yet."""
    with in_file(path):
        if not Path(path).exists():
            instance = read_instance(path).instance
        else:
            data = read_json(path, encoding, notes)
            if isinstance(data, dict) and isinstance(data.get("customers"), list):
                data["customers"] = [
                    {"rank": 1} | customer if isinstance(customer, dict) else customer
                    for customer in data["customers"]
                ]
            instance = parse_instance(data)
        if not hasattr(instance, "customers"):
            raise InputError(f"orders belong to a two-sided line, and this one is {instance.kind}", "kind")
    return instance
