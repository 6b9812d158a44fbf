"""Why the device that carries the data cannot be used, and what to do about it."""

import errno

from ...config.errors import UserError
from .wiring import Wiring


def device_fault(wiring: Wiring, error: OSError) -> UserError:
    return pio_fault(wiring.pio, error) if wiring.pio else spi_fault(wiring.spi, error)


def spi_fault(path: str, error: OSError) -> UserError:
    if error.errno == errno.ENOENT:
        return UserError(
            f"{path} does not exist. Turn SPI on with `sudo raspi-config nonint do_spi 0`, or "
            "correct bus.spi."
        )
    if error.errno in (errno.EACCES, errno.EPERM):
        return UserError(
            f"This user may not open {path}. Join the group spi with `sudo usermod -aG spi $USER`, "
            "and log in again."
        )
    if error.errno == errno.ESHUTDOWN:
        return UserError(f"{path} has gone: its driver was unbound. `dmesg` may say why.")
    if error.errno in (errno.ENOTTY, errno.EISDIR):
        return UserError(f"{path} is not an SPI device. Correct bus.spi.")
    return UserError(f"SPI fails on {path}: {error.strerror}. `dmesg` may say why.")


def pio_fault(path: str, error: OSError) -> UserError:
    if error.errno == errno.ENOENT:
        return UserError(
            f"{path} does not exist. Only a Pi 5 has a PIO. There, run `sudo apt full-upgrade` and "
            '`sudo rpi-eeprom-update -a`, and reboot. Elsewhere, use bus.backend = "pi".'
        )
    if error.errno in (errno.EACCES, errno.EPERM):
        return UserError(
            f"This user may not open {path}. Join the group gpio with `sudo usermod -aG gpio $USER`"
            ", and log in again. If the device belongs to root, `sudo tlcmatrix install` adds the "
            "udev rule."
        )
    if error.errno in (errno.ENOTTY, errno.EISDIR):
        return UserError(f"{path} is not a PIO device. Correct bus.pio.")
    if error.errno == errno.ETIMEDOUT:
        return UserError(
            f"DMA to {path} has stopped. If that goes on, reboot, and see what `dmesg` says."
        )
    return UserError(f"The PIO fails on {path}: {error.strerror}. `dmesg` may say why.")
