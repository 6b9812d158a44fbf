"""The flag that names the settings file.

It stands apart from the other flags, so that `run` and `blank` need not import the HTTP client.
"""

from argparse import ArgumentParser
from pathlib import Path


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="the settings (default: $TLCMATRIX_CONFIG, else /etc/tlcmatrix/config.toml)",
    )
