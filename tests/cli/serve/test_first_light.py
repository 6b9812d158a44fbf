import subprocess
import sys


def test_the_web_server_is_not_among_what_first_light_waits_for():
    code = "import sys, tlcmatrix.cli.serve.lifecycle; print(*sys.modules)"
    imported = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "tlcmatrix.daemon.display" in imported
    assert imported.isdisjoint({"fastapi", "starlette", "uvicorn", "prometheus_client"})


def test_neither_first_light_nor_blank_waits_for_the_http_client():
    commands = "tlcmatrix.cli.commands.run, tlcmatrix.cli.commands.blank"
    code = f"import sys, {commands}; print(*sys.modules)"
    assert "http.client" not in subprocess.check_output([sys.executable, "-c", code], text=True)
