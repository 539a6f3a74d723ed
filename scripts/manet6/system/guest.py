"""A QEMU guest on Debian's kernel, for a machine whose own kernel has no mac80211_hwsim.

The guest has no network. It can read the host's files, and write in one folder.
`python3 -m manet6.system.guest FOLDER COMMAND...` runs a command in it.
"""

import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from . import build
from .errors import Failure, say

PACKAGES = ["qemu-system-x86", "busybox-static", "kmod"]
_HOME = build.BUILD / "guest"
_KERNEL = _HOME / "vmlinuz"
_IMAGE = _HOME / "initramfs"
_INIT = build.ROOT / "scripts" / "guest-init"
_MODULES = ["virtio_pci", "9pnet_virtio", "9p", "overlay", "tun", "mac80211_hwsim"]
_MEMORY = "4G"
_BOOT_SECONDS = 300
_WHAT = "making the guest"


def _unpack_kernel(work: Path) -> Path:
    """Debian's package is unpacked, not installed. Returns the folder of its modules."""
    needs = build.call(["apt-cache", "depends", "linux-image-amd64"], _WHAT,
                       env=os.environ | {"LC_ALL": "C"})
    package = next((word for word in needs.split()[1:] if word.startswith("linux-image-")), None)
    if not package:
        raise Failure("apt knows no linux-image-amd64 for the guest; run: apt-get update")
    build.call(["apt-get", "-q", "download", package], f"{_WHAT} (try: apt-get update)", cwd=work)
    build.call(["dpkg-deb", "--extract", next(work.glob("*.deb")), work / "kernel"], _WHAT)
    modules = next((work / "kernel" / "lib" / "modules").iterdir())
    build.call(["/sbin/depmod", "--basedir", work / "kernel", modules.name], _WHAT)
    return modules


def _pack_image(modules: Path, image_root: Path) -> None:
    needs = dict(line.split(":") for line in (modules / "modules.dep").read_text().splitlines())
    wanted = [file for file in needs if Path(file).stem in _MODULES]
    target = image_root / "lib" / "modules" / modules.name
    for file in {"modules.dep", *wanted, *" ".join(needs[one] for one in wanted).split()}:
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(modules / file, target / file)
    shutil.copy("/bin/busybox", image_root / "busybox")
    shutil.copy(_INIT, image_root / "init")
    (image_root / "modules").write_text("\n".join(_MODULES) + "\n")
    names = sorted(str(path.relative_to(image_root)) for path in image_root.rglob("*"))
    build.call(["busybox", "cpio", "-o", "-H", "newc", "-F", image_root.with_suffix(".cpio")],
               _WHAT, cwd=image_root, input="\n".join(names) + "\n")


def prepare() -> None:
    if platform.machine() != "x86_64":
        raise Failure("the guest needs an x86-64 machine; elsewhere, run as root on a kernel that "
                      "has mac80211_hwsim")
    build.install(PACKAGES)
    with build.locked():
        if _IMAGE.exists() and _IMAGE.stat().st_mtime > max(_INIT.stat().st_mtime,
                                                            Path(__file__).stat().st_mtime):
            return
        say("fetching Debian's kernel for the guest")
        _HOME.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_HOME) as name:
            work = Path(name)
            _pack_image(_unpack_kernel(work), work / "image")
            next((work / "kernel" / "boot").glob("vmlinuz-*")).replace(_KERNEL)
            (work / "image.cpio").replace(_IMAGE)


def command(folder: Path) -> list[str | Path]:
    """The words to put before a command, so that it runs in the guest."""
    return ["env", f"PYTHONPATH={build.ROOT / 'scripts'}", sys.executable, "-P", "-s", "-m",
            "manet6.system.guest", folder]


def _export(tag: str, folder: Path, options: str = "") -> list[str]:
    path = str(folder).replace(",", ",,")
    return ["-virtfs", f"local,mount_tag={tag},path={path},security_model=none{options}"]


def _choose_accelerator() -> str:
    # Some virtual machines offer /dev/kvm on a processor that cannot run a guest, which then hangs.
    capable = {"vmx", "svm"} & set(Path("/proc/cpuinfo").read_text().split())
    return "kvm" if capable and os.access("/dev/kvm", os.R_OK | os.W_OK) else "tcg"


def _wait(qemu: subprocess.Popen[bytes], control: Path) -> None:
    try:
        qemu.wait(_BOOT_SECONDS)
    except subprocess.TimeoutExpired:
        if not (control / "errors").exists():
            say(f"the guest has not started in {_BOOT_SECONDS} s")
            return
        qemu.wait()


def _run(folder: Path, words: list[str]) -> int:
    with tempfile.TemporaryDirectory(dir=folder, prefix=".guest-") as name:
        control = Path(name)
        (control / "folder").write_bytes(os.fsencode(folder.resolve()))
        # A daemon's command may name files from the current folder.
        (control / "command").write_bytes(os.fsencode(
            f"cd {shlex.quote(os.getcwd())} 2>/dev/null; {shlex.join(words)}"))
        # QEMU ends with this process, even if this process is killed.
        qemu = subprocess.Popen([
            "setpriv", "--pdeathsig", "KILL", "qemu-system-x86_64", "-accel", _choose_accelerator(),
            "-m", _MEMORY, "-smp", str(min(build.count_cores(), 8)), "-nodefaults", "-no-reboot",
            "-display", "none", "-nic", "none", "-serial", "file:console", "-serial", "stdio",
            "-kernel", _KERNEL, "-initrd", _IMAGE,
            "-append", "console=ttyS0 quiet panic=-1 mitigations=off",
            *_export("host", Path("/"), ",readonly=on,multidevs=remap"),
            *_export("folder", folder.resolve()), *_export("control", control.resolve()),
        ], cwd=control, stdin=subprocess.DEVNULL)
        try:
            _wait(qemu, control)
        finally:
            qemu.kill()

        ended = (control / "status").exists()
        for log in ("errors",) if ended else ("console", "errors"):
            if (control / log).exists():
                sys.stderr.write((control / log).read_text(errors="replace"))
        return int((control / "status").read_text()) if ended else Failure.status


if __name__ == "__main__":
    try:
        sys.exit(_run(Path(sys.argv[1]), sys.argv[2:]))
    except KeyboardInterrupt:
        sys.exit(Failure.status)
