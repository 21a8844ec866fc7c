"""A run in a process of its own, which can be watched and killed. As a module, it is that process."""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import islands
from benchmarks.options import PROJECT


def light_settings(names: str, moves: int, **changes: Any) -> dict[str, Any]:
    """Settings with short epochs, as overrides."""
    algorithms = {name: {"polish": {"moves": moves}} for name in islands.Settings(islands=names).islands}
    return {"islands": names, "algorithms": algorithms} | changes


def solve(settings: dict[str, Any], **options: Any) -> islands.Run:
    return islands.solve(settings=islands.make_settings(overrides=settings), **options)


class Driver:
    """Resumes the run in `out` if there is one, and else starts it, with the arguments of `solve` above."""

    def __init__(self, out: Path, environment: Mapping[str, str] | None = None, **options: Any) -> None:
        command = [sys.executable, "-u", "-m", __name__, str(out), json.dumps(options)]
        self.process = subprocess.Popen(
            command, env=environment, cwd=PROJECT, stdout=subprocess.PIPE, text=True
        )
        self.epoch = 0
        self.notices: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def reach(self, epoch: float) -> bool:
        """Wait for this epoch. False if the process ends first."""
        assert self.process.stdout is not None
        while self.epoch < epoch:
            if not (line := self.process.stdout.readline()):
                return False
            self.epoch, notice = json.loads(line)
            self.notices += [notice] if notice else []
        return True

    def finish(self) -> int:
        self.reach(float("inf"))
        return self.process.wait()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        assert self.process.stdout is not None
        self.process.stdout.close()


def _drive(out: Path, options: dict[str, Any]) -> int:
    def tell(progress: islands.Progress) -> None:
        print(json.dumps([progress.epoch, progress.notice]))

    try:
        if (out / "run.json").exists():
            place = {name: options[name] for name in ("backend", "workers", "address") if name in options}
            islands.resume(out, on_progress=tell, **place)
        else:
            solve(out=out, on_progress=tell, **options)
    except islands.RunInterrupted as interruption:
        return 128 + interruption.signal_number
    except islands.RunFailed as failure:
        print(json.dumps([0, str(failure)]))
        return 3
    return 0


if __name__ == "__main__":
    sys.exit(_drive(Path(sys.argv[1]), json.loads(sys.argv[2])))
