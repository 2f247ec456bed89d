"""The table that the benchmarks print."""

from typing import NamedTuple

HEAD = "| Measure | Figures | Result | Target | Met |\n| --- | --- | ---: | ---: | --- |"


class Row(NamedTuple):
    measure: str
    figures: str
    result: float
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "×"

    def __str__(self) -> str:
        target, met = "", ""
        if self.at_least is not None:
            target, met = f"≥ {self.at_least:g}{self.unit}", "yes" if self.result >= self.at_least else "**no**"
        elif self.at_most is not None:
            target, met = f"≤ {self.at_most:g}{self.unit}", "yes" if self.result <= self.at_most else "**no**"
        return f"| {self.measure} | {self.figures} | {rounded(self.result)}{self.unit} | {target} | {met} |"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 1 else f"{value:#.2g}"


def seconds(value: float) -> str:
    return f"{rounded(value)} s" if value >= 1 else f"{rounded(value * 1000)} ms"


def megabytes(value: float) -> str:
    return f"{rounded(value / 1e6)} MB"
