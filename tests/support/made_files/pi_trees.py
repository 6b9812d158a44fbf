"""The files under /dev, /sys, /run and /etc by which a Pi is known, in a folder."""

from tlcmatrix.config.tables import pi_model

_SOCS = {3: "bcm2837", 4: "bcm2711", 5: "bcm2712"}


class PiTree:
    """As it is once its first PL011 is free, and on the header."""

    def __init__(self, root, number=3):
        self.root = root
        self.tree("model", f"Raspberry Pi {number} Model B Rev 1.2")
        self.tree("compatible", f"raspberrypi,{number}-model-b\0brcm,{_SOCS[number]}")
        self.tree("aliases/serial1", "/soc/serial@7e215040")
        self.write("sys/class/tty/console/active", "tty1\n")
        self.port("ttyAMA0", "3f201000")

    def write(self, name, text=""):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def link(self, name, target):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).symlink_to(target)

    def tree(self, name, text):
        self.write(f"sys/firmware/devicetree/base/{name}", text + "\0")

    def port(self, name, address):
        self.write(f"dev/{name}")
        self.link(f"sys/class/tty/{name}", f"../../devices/soc/{address}.serial/tty/{name}")


def be_a_pi(number, folder, monkeypatch):
    """This process finds that model's device tree."""
    root, real = PiTree(folder, number).root, pi_model.kernel_words
    monkeypatch.setattr(pi_model, "kernel_words", lambda _, name: real(root, name))
