"""The producer: its time against Why3's, how that grows, and reuse."""

import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import programs
from measure import Command, in_turn, run
from product import CERTIFICATES, check, prove, require, written
from table import Row, seconds

GALLERY = Path("/usr/share/doc/why3-examples/examples")
# Our example and its program; Why3's file, its module and the prover that does better on it; the target.
PEERS = [
    ("list_programs", "reverse", "linked_list_rev", "InPlaceRev", "cvc4", 0.2),
    ("arrays", "binary_search", "binary_search", "BinarySearch", "z3", 0.2),
    ("arrays", "insertion_sort", "insertion_sort", "InsertionSort", "z3", 0.2),
    ("schorr_waite", "mark", "schorr_waite", "SchorrWaite", "cvc4", 1),
]
PROGRAM = re.compile(r"^program (\w+)\b.*?^}\n", re.DOTALL | re.MULTILINE)


def _examples(scratch: Path) -> Path:
    return Path(shutil.copytree(CERTIFICATES, scratch / "examples", dirs_exist_ok=True))


def _only(example: str, *names: str) -> str:
    """An example with all its lemmas, and no programs but `names`."""
    text = (CERTIFICATES / f"{example}.scope").read_text()
    if not set(names) <= set(PROGRAM.findall(text)):
        raise SystemExit(f"{example}.scope lacks the program {' or '.join(names)}")
    return PROGRAM.sub(lambda program: program[0] if program[1] in names else "", text)


def why3(scratch: Path) -> Iterator[Row]:
    require("why3-examples", GALLERY)
    for program in ("why3", "z3", "cvc4"):
        require(program, program)
    tool, examples = ["why3", "-C", str(scratch / "why3.conf")], _examples(scratch)
    run(Command([*tool, "config", "detect"]))
    for example, name, file, module, prover, share in PEERS:
        measure = f"Time to prove `{name}` of `{example}.scope`, against Why3"
        source = written(examples / "alone.scope", _only(example, name))
        words = [*tool, "prove", "-a", "split_vc", "-P", prover, "-t", "5", f"{GALLERY / file}.mlw", "-T", module]
        # Why3 exits with 2 if it leaves a goal open.
        # Why3 takes over a minute on Schorr-Waite.
        peer, own = in_turn(1 if example == "schorr_waite" else 3, Command(words, (0, 2)), prove(source))
        results = re.findall(r"Prover result is: (\w+)", peer.output)
        if "Valid" not in results:
            raise SystemExit(f"Why3 proved nothing in {file}:\n{peer.output}")
        goals = f"{results.count('Valid')} of {len(results)} goals"
        figures = f"{seconds(own.cpu)} against {seconds(peer.cpu)}, in which {prover} proves {goals}"
        yield Row(measure, figures, own.cpu / peer.cpu, at_most=share)


def _array_programs(length: int) -> str:
    source, found = re.subn(
        r"const N = \d+;", f"const N = {length};", _only("arrays", "binary_search", "insertion_sort")
    )
    if found != 1:
        raise SystemExit("the array example does not set its length with `const N`")
    return source


def scaling(scratch: Path) -> Iterator[Row]:
    families: list[tuple[str, Callable[[int], str], int, int, float]] = [
        ("1,000 assignments against 100", programs.assignments, 1000, 100, 30),
        ("200 `if`s against 20, a score", programs.counting_ifs, 200, 20, 30),
        ("200 `if`s against 20, a maximum", programs.maximum_ifs, 200, 20, 30),
        ("arrays of a million against ten", _array_programs, 1_000_000, 10, 1.2),
    ]
    for what, source, large, small, bound in families:
        commands = [prove(written(scratch / f"scale{n}.scope", source(n))) for n in (large, small)]
        # The maximum is far from its target, and slow.
        long, short = in_turn(1 if source is programs.maximum_ifs else 11, *commands)
        figures = f"{seconds(long.cpu)} against {seconds(short.cpu)}"
        yield Row(f"Time to prove {what}", figures, long.cpu / short.cpu, at_most=bound)


def reuse(scratch: Path) -> Iterator[Row]:
    examples = _examples(scratch)
    sources = sorted(examples / path.with_suffix(".scope").name for path in CERTIFICATES.glob("*.scert"))
    proved = []
    for threads in (1, 2):
        cost = run(prove(*sources, threads=threads))
        proved.append((cost, [source.with_suffix(".scert").read_bytes() for source in sources]))
    (one, bytes_of_one), (two, bytes_of_two) = proved
    if bytes_of_one != bytes_of_two:
        raise SystemExit("two threads wrote other bytes than one")
    figures = f"{seconds(two.wall)} against {seconds(one.wall)} by the clock, one run; the same bytes"
    yield Row("Speed of proving `certificates/` on two threads against one", figures, one.wall / two.wall)
    again, checked = in_turn(15, prove(*sources, fresh=False), check(CERTIFICATES))
    figures = f"{seconds(again.cpu)} against {seconds(checked.cpu)}"
    yield Row("Time to prove it again with no edit, against a check", figures, again.cpu / checked.cpu, at_most=2)
