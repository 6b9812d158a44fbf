import subprocess
import sys


def test_the_web_server_is_not_among_what_first_light_waits_for():
    code = "import sys, tlcmatrix.cli.serve.lifecycle; print(*sys.modules)"
    imported = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "tlcmatrix.daemon.display" in imported
    assert imported.isdisjoint({"fastapi", "starlette", "uvicorn", "prometheus_client"})
