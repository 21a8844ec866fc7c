"""`ray up cluster.yaml`, a solve and a campaign, on three machines that are namespaces with an sshd each.

Linux only, as root, with openssh-server, rsync and iproute2. The machines' Python environment is installed
first, and kept in `--folder`. Everything after that runs in network namespaces with no way out, and in a
process namespace whose end is the end of all that was started. `ray stop` and `ray down` end processes by
name, so they are not run: the trial's copy of `cluster.yaml` lacks its `ray stop` lines. It also gives
each machine one CPU.
"""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from argparse import SUPPRESS, ArgumentParser
from pathlib import Path

import yaml
from ray.autoscaler._private.util import prepare_config

import islands
from benchmarks.driver import light_settings, solve
from benchmarks.options import PROJECT
from benchmarks.tables import print_table
from evaluation.compiling.folders import cache_folders

_HOSTS = ("10.78.0.10", "10.78.0.11", "10.78.0.12")
_BRIDGE = "10.78.0.1"
_LANDMARK = "8.8.8.8"
"""Ray learns its own address from the route to this one. Here the trial's bridge owns it."""
_SETTINGS = light_settings("nsga2,mopso,ma", 50_000)
_STUDY = 'instances = ["line-6x8"]\nseeds = 12\n[budget]\nepochs = 5\n[settings.GA]\nislands = ["ga"]\n'
_MMAL = "~/mmal-env/bin/mmal"


def run(*command: object, cwd: Path | None = None) -> str:
    done = subprocess.run(
        [*map(str, command)],
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout[-4000:]}")
    return done.stdout


def prepare(folder: Path) -> None:
    """A home folder with the dependencies installed, and what building the project needs."""
    home = folder / "home"
    if not (folder / "wheels").exists():
        run(sys.executable, "-m", "venv", home / "mmal-env")
        pip = home / "mmal-env/bin/pip"
        run(pip, "install", PROJECT)
        run(pip, "uninstall", "--yes", "mmal-islands")
        run(pip, "download", "--dest", folder / "wheels", "hatchling")


def start_machine(folder: Path, number: int) -> None:
    """Its own network, host name, /tmp and home folder. It shares the kernel cache, as over NFS."""
    trial, host = folder / "trial", _HOSTS[number]
    home = trial / f"home{number}"
    run("cp", "--archive", "--link", folder / "home", home)
    (home / ".bashrc").touch()
    environment = {
        "PATH": f"{Path(sys.executable).resolve().parent}:/usr/bin:/bin",
        "MMAL_CACHE_DIR": trial / "cache",
        "PIP_NO_INDEX": 1,
        "PIP_FIND_LINKS": folder / "wheels",
    }
    (trial / f"sshd{number}").write_text(
        f"ListenAddress {host}\nHostKey {trial}/host-key\nAuthorizedKeysFile {trial}/key.pub\n"
        "StrictModes no\nPasswordAuthentication no\nPidFile none\n"
        f"SetEnv {' '.join(f'{name}={value}' for name, value in environment.items())}\n"
    )
    # A login shell's profile would otherwise reset the path.
    (home / ".bash_profile").write_text(f"export PATH={environment['PATH']}\n. ~/.bashrc\n")
    inside = (
        f"ip link add eth0 type veth peer name node{number} netns {os.getpid()} && ip link set lo up && "
        f"ip address add {host}/24 dev eth0 && ip link set eth0 up && "
        f"ip route add {_LANDMARK} via {_BRIDGE} && "
        f"nsenter --target {os.getpid()} --net ip link set node{number} master mmal up && "
        f"hostname node{number} && mount --bind {home} {folder}/home && mount -t tmpfs tmpfs /tmp && "
        "mount -t tmpfs tmpfs /run && mkdir /run/sshd && "
        f"exec /usr/sbin/sshd -D -f {trial}/sshd{number} -E {trial}/sshd{number}.log"
    )
    subprocess.Popen(["unshare", "--net", "--mount", "--uts", "sh", "-c", inside], cwd="/")
    for _ in range(100):
        try:
            return socket.create_connection((host, 22), 1).close()
        except OSError:
            time.sleep(0.1)
    sys.exit(f"sshd on {host} did not start")


def set_up(folder: Path) -> Path:
    """The three machines, and a copy of the project with `cluster.yaml` filled in."""
    trial, project = folder / "trial", folder / "trial/project"
    run("rm", "-rf", trial)
    shutil.copytree(
        PROJECT, project, ignore=shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache")
    )
    shutil.copytree(
        cache_folders()[0], trial / "cache", ignore=lambda _, names: [n for n in names if n[-4:] != ".nbc"]
    )
    for name in ("key", "host-key"):
        run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", trial / name)
    stand_ins = {
        "passwd": f"root:x:0:0::{folder}/home:/bin/bash\nsshd:x:100:65534::/run/sshd:/bin/false\n",
        "hosts": "127.0.0.1 localhost\n" + "".join(f"{host} node{at}\n" for at, host in enumerate(_HOSTS)),
        "resolv.conf": "",
    }
    for name, text in stand_ins.items():
        (trial / name).write_text(text)
        run("mount", "--bind", trial / name, f"/etc/{name}")
    for command in (
        "link set lo up",
        "link add mmal type bridge",
        f"address add {_BRIDGE}/24 dev mmal",
        f"address add {_LANDMARK}/32 dev mmal",
        "link set mmal up",
    ):
        run("ip", *command.split())
    for number in range(len(_HOSTS)):
        start_machine(folder, number)
    os.environ.update(HOME=str(trial), TMPDIR=str(trial), RAY_TMPDIR=str(trial), RAY_USAGE_STATS_ENABLED="0")

    config = yaml.safe_load((project / "cluster.yaml").read_text())
    config["provider"] |= {"head_ip": _HOSTS[0], "worker_ips": list(_HOSTS[1:])}
    config["auth"] |= {"ssh_user": "root", "ssh_private_key": str(trial / "key")}
    for commands in ("head_start_ray_commands", "worker_start_ray_commands"):
        config[commands] = [f"{each} --num-cpus=1" for each in config[commands] if "ray stop" not in each]
    (project / "cluster.yaml").write_text(yaml.safe_dump(config))
    if "ray stop" in json.dumps(prepare_config(config)):
        sys.exit("the launcher's defaults would run `ray stop`")
    (project / "trial.toml").write_text(islands.make_settings(overrides=_SETTINGS).to_toml())
    (project / "study.toml").write_text(_STUDY)
    return project


def try_out(folder: Path) -> bool:
    project, began = set_up(folder), time.monotonic()
    launcher, rows = Path(sys.executable).with_name("ray"), []

    def note(event: str) -> None:
        rows.append([time.monotonic() - began, event])
        print(rows[-1], file=sys.stderr)

    def ray(verb: str, *arguments: str) -> None:
        run(launcher, verb, "cluster.yaml", *arguments, cwd=project)

    ray("up", "--yes", "--disable-usage-stats")
    note("`ray up` returns, and the solve is started")
    solving = f"{_MMAL} solve line-30x45 --address auto --settings ~/mmal-islands/trial.toml --workers 1"
    command = [
        launcher,
        "exec",
        "cluster.yaml",
        f"echo $BASHPID > pid; exec {solving} --seconds 300 --out run",
    ]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=project, text=True, **streams) as solver:
        for line in solver.stdout:
            if told := re.search(r"Nodes in use: (\d+) of \d+", line):
                note(told[0])
                if int(told[1]) == len(_HOSTS):
                    time.sleep(4)
                    os.kill(int((folder / "trial/home0/pid").read_text()), signal.SIGTERM)
    note("The solve has been stopped by SIGTERM")
    ray("exec", f"{_MMAL} campaign ~/mmal-islands/study.toml --address {_HOSTS[0]}:6379 --out study")
    note("A campaign has run")
    for name in ("run", "study"):
        ray("rsync-down", name, ".")
    found = islands.load_run(project / "run")
    same = found.front.equals(
        solve(_SETTINGS, instance="line-30x45", epochs=found.info.epochs, backend="inline").front
    )
    cells = [json.loads(file.read_text()) for file in project.glob("study/cells/*/cell.json")]
    hosts = {cell["hardware"]["host"] for cell in cells if cell["status"] == "finished"}
    verdict = (
        f"The solve ended on {found.info.nodes} nodes after {found.info.epochs} epochs, and its front "
        f"{'equals' if same else 'DIFFERS FROM'} the inline run's. "
        f"The campaign's {len(cells)} runs were made on {len(hosts)} machines."
    )
    print_table("The launcher", ["Second", "Event"], rows, verdict)
    return same and found.info.nodes == len(hosts) == len(_HOSTS)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("/var/tmp/mmal-launcher"), help="not under /tmp")
    parser.add_argument("--prepare-only", action="store_true")
    parser.add_argument("--inside", action="store_true", help=SUPPRESS)
    args = parser.parse_args()
    if args.inside:
        if os.getpid() != 1:
            parser.error("--inside is for the script's own use")
        sys.exit(not try_out(args.folder.resolve()))
    prepare(args.folder.resolve())
    if not args.prepare_only:
        apart = ["unshare", "--net", "--mount", "--pid", "--fork", "--mount-proc", "--kill-child"]
        os.execvp("unshare", [*apart, sys.executable, "-m", "benchmarks.launcher", "--inside", *sys.argv[1:]])


if __name__ == "__main__":
    main()
