"""A JupyterHub for a class. jupyterhub.md explains how to install and run it."""

import sys

c = get_config()  # noqa: F821 (JupyterHub provides it)

# Students log in with their accounts on this machine.
c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"students"}

# Each server runs as its student, and first copies the lessons that ~/bayeslope-lessons lacks.
c.Spawner.cmd = [sys.executable, "-P", "-m", "bayeslope_kit", "lab", "--hub"]

# A whole class logs in within the same minute.
c.Spawner.http_timeout = 300


# The hub would pick a free port seconds before the server takes it, so two students could get the
# same one. These lie below the range from which Linux hands ports out.
def own_port(spawner):
    spawner.port = 20000 + spawner.user.id


c.Spawner.pre_spawn_hook = own_port

# Many small kernels share the cores better than a few threaded ones.
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

# Passwords cross this connection: publish it only through HTTPS.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
