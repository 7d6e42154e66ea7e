"""Sound passes that upset what later phases rely on must draw no finding, wherever they go.

Run it from the project's root as `python -m benchmarks.sound_passes [PROGRAMS]`.
"""

import sys

import cotrace
from tests.front_door.passes import SOUND


def main():
    programs = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    for function, anchors in SOUND.items():
        for seed, anchor in enumerate(anchors.split()):
            result = cotrace.fuzz(
                cotrace.Pass(function, after=anchor),
                programs=programs,
                seed=seed,
                all_phases=True,
                search="plain",
            )
            found = [finding.reproduce for finding in result.findings]
            print(
                f"{function.__name__:24} after {anchor:16} {result.programs:6} programs, findings: {found}",
                flush=True,
            )
            if result.interrupted:
                return


if __name__ == "__main__":
    main()
