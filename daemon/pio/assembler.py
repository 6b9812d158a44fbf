"""Assembles the few PIO instructions that our program uses. The RP2040's data sheet defines them.

Every instruction has a side-set of two pins, which leaves three bits for its delay.
"""

import re

SIDE_SET_PINS = 2
MAX_DELAY_CLOCKS = 7

_LINE = re.compile(r"(\w+) +(.*?) *side +(\w+) *(?:\[(\d)\])?")
_JMP = 0b000 << 13
_OUT = 0b011 << 13
_SET = 0b111 << 13
_NOP = 0xA042  # mov y, y
_CONDITIONS = {"": 0, "!x": 1, "x--": 2, "y--": 4}
_DESTINATIONS = {"pins": 0, "x": 1, "y": 2, "null": 3}


def assemble(source: str) -> list[int]:
    """Return the instructions, as they are at address 0. The kernel relocates the jumps."""
    labels: dict[str, int] = {}
    statements: list[str] = []
    for line in source.splitlines():
        statement = line.partition(";")[0].strip()
        if statement.endswith(":"):
            labels[statement.removesuffix(":")] = len(statements)
        elif statement:
            statements.append(statement)
    return [_instruction(statement, labels) for statement in statements]


def _instruction(statement: str, labels: dict[str, int]) -> int:
    parts = _LINE.fullmatch(statement)
    if not parts or int(parts[4] or 0) > MAX_DELAY_CLOCKS:
        raise ValueError(f"not an instruction: {statement}")
    name, operands, side, delay = parts.groups("0")
    operation = _operation(name, operands.replace(",", " ").split(), labels)
    return operation | int(side, 0) << 11 | int(delay) << 8


def _operation(name: str, operands: list[str], labels: dict[str, int]) -> int:
    match name, operands:
        case "nop", []:
            return _NOP
        case "jmp", [*condition, label]:
            return _JMP | _CONDITIONS["".join(condition)] << 5 | labels[label]
        case "out", [destination, bits]:
            return _OUT | _DESTINATIONS[destination] << 5 | int(bits) % 32
        case "set", [destination, value]:
            return _SET | _DESTINATIONS[destination] << 5 | int(value)
    raise ValueError(f"not an instruction: {name} {operands}")
