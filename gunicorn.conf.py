"""How gunicorn runs lpdash. `gunicorn app:server`, `python app.py` and `lpdash` all read this."""

import gc
import os
import sys

# Workers are the parallelism, and BLAS threads on top would fight them for the cores. NumPy reads
# these once, when it is loaded, so this file must not import lpdash.
for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{library}_THREADS", "1")

# Gunicorn's own default is every interface as soon as PORT is set.
host = os.environ.get("LPDASH_HOST", "").strip("[]") or "127.0.0.1"
port = os.environ.get("PORT") or 8050
bind = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
workers = int(os.environ.get("WEB_CONCURRENCY") or max(2, min(os.cpu_count() or 1, 4)))

# These threads mostly wait: lpdash/web/admission.py decides how many requests compute at once.
worker_class = "gthread"
threads = 64
keepalive = 5
graceful_timeout = 10

# Workers share the libraries' memory and restart at once. macOS's libraries do not survive a fork.
preload_app = sys.platform != "darwin"

# By default gunicorn opens a socket under ~/.gunicorn through which it can be commanded.
control_socket_disable = True
# Each worker keeps an empty, unlinked heartbeat file. In memory, it needs no writable disk.
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def when_ready(_: object) -> None:
    # A worker's collector would otherwise walk the preloaded libraries, and so copy their memory.
    gc.freeze()
