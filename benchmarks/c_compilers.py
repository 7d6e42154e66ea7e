"""A campaign for each C compiler that is installed: its speed, its processor time and its findings.

Run it as `python benchmarks/c_compilers.py [PROGRAMS]`. It uses two workers.
"""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time

RISC_V = ["--link-with", "riscv64-linux-gnu-gcc", "--run-with", "qemu-riscv64"]
COMPILERS = [
    ("tcc", []),
    ("chibicc", []),
    ("gcc", []),
    ("gcc -O2", []),
    ("clang", []),
    ("clang -O2", []),
    ("riscv64-linux-gnu-gcc", RISC_V),
    ("riscv64-linux-gnu-gcc -O2", RISC_V),
    ("pcc", ["-x"]),
]


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    programs = sys.argv[1] if sys.argv[1:] else "5000"
    print(f"{'':26} {'programs':>8} {'seconds':>8} {'a second':>8} {'CPU ms':>7}  statements of each finding")
    for command, flags in COMPILERS:
        if not shutil.which(command.split()[0]):
            continue
        started, used = time.monotonic(), processor_seconds()
        with tempfile.TemporaryDirectory() as folder:
            words = [
                "fuzz",
                "--cc",
                command,
                *flags,
                "--programs",
                programs,
                "--seed",
                "1",
                "-n",
                "2",
                "--json",
            ]
            ran = subprocess.run([sys.executable, "-m", "cotrace", *words], cwd=folder, capture_output=True)
        seconds, used = time.monotonic() - started, processor_seconds() - used
        if not ran.stdout:
            sys.exit(ran.stderr.decode())
        result = json.loads(ran.stdout)
        count, sizes = result["programs"], [finding["statements"] for finding in result["findings"]]
        speed, milliseconds = count / seconds, 1000 * used / count
        print(f"{command:26} {count:8} {seconds:8.1f} {speed:8.0f} {milliseconds:7.1f}  {sizes}")


if __name__ == "__main__":
    main()
