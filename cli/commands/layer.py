"""Print a layer as JSON, or set it from JSON. This is the way to send a group.

examples:
  tlcmatrix layer > main.json
  tlcmatrix layer main main.json
  tlcmatrix layer bar '{"content": {"kind": "progress", "percent": 40}, "region": "0,7,32,1"}'
"""

import json
from argparse import ArgumentParser, Namespace

from ..message import json_object
from ..options import add_daemon, showing


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", default="main", help="the layer (default: main)")
    parser.add_argument("json", nargs="?", help="the layer or only its content: JSON, a file, or -")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    with showing(arguments) as client:
        if arguments.json is None:
            print(json.dumps(client.layer(arguments.name), indent=2, ensure_ascii=False))
            return
        body = json_object(arguments.json)
        body = body if "content" in body else {"content": body}
        # The layer's name is the argument, whatever the JSON says.
        client.set_layer(
            arguments.name, **{k: v for k, v in body.items() if k not in ("name", "self")}
        )
