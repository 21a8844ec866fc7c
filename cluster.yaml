# Ray on your own Linux machines, with mmal-islands on each. See docs/cluster.md.
# Fill in the addresses, the user and the key below. Then, in this folder:
#
#   ray up cluster.yaml
#   ray exec cluster.yaml '~/mmal-env/bin/mmal solve line-30x45 --address auto --islands "nsga2*8,ma*8" --out run'
#   ray rsync-down cluster.yaml run .
#   ray down cluster.yaml
#
# Each machine needs SSH access by key, rsync, and python3 (3.11 or newer, the same on all) with venv.
cluster_name: mmal

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: your-user
  # Required: `ray up` copies it to the head, which sets up the workers with it. So make a key for this
  # cluster alone, with no passphrase.
  ssh_private_key: ~/.ssh/mmal-cluster

# `ray up` makes ~/.ray/auth_token if there is none, and copies it to every machine.
auth_mode: token

file_mounts:
  ~/mmal-islands: .
rsync_exclude: ["**/.git", "**/.venv", "**/__pycache__"]
rsync_filter: [.gitignore]

setup_commands:
  - python3 -m venv ~/mmal-env
  - ~/mmal-env/bin/pip install --quiet ~/mmal-islands
  # The launcher's own commands look for `ray` on the path.
  - grep -qs mmal-env ~/.bashrc || echo 'export PATH=~/mmal-env/bin:$PATH RAY_AUTH_MODE=token' >> ~/.bashrc
  # Compile the kernels now, so that no run waits for them.
  - ~/mmal-env/bin/mmal cache

# With no report address, Ray cannot send even its note that usage reporting is off.
# Version 2 of its autoscaler, the default, starts only one of these workers.
# At Ray's own niceness, any other program on a machine would starve its islands.
head_start_ray_commands:
  - ~/mmal-env/bin/ray stop
  - >-
    ulimit -n "$(ulimit -Hn)";
    RAY_AUTH_MODE=token RAY_enable_autoscaler_v2=0 RAY_USAGE_STATS_REPORT_URL= RAY_worker_niceness=0
    OMP_NUM_THREADS=1
    ~/mmal-env/bin/ray start --head --port=6379 --include-dashboard=false --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ~/mmal-env/bin/ray stop
  - >-
    ulimit -n "$(ulimit -Hn)";
    RAY_AUTH_MODE=token RAY_worker_niceness=0 OMP_NUM_THREADS=1
    ~/mmal-env/bin/ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
