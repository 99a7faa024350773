"""A layered result, as the terminal shows it."""

from typing import Any

from dashboard.cli.output import print_table
from dashboard.reports.outputs import Outputs
from emcore.wording import significant


def print_result(outputs: Outputs) -> None:
    printers = {"marquardt": _print_parameters, "bound": _print_sheets}
    printers.get(outputs.summary["method"], _print_smooth)(outputs.fit, outputs.summary)


def _print_parameters(_fit: Any, summary: dict[str, Any]) -> None:
    parameters = summary["parameters"]
    has_ranges = any(row["least"] or row["most"] for row in parameters)
    unlimited = "no limit" if has_ranges else ""
    rows = [
        [name, value, error if error < 1 else "> 1", *(end or unlimited for end in ends)]
        for name, value, error, *ends in (row.values() for row in parameters)
    ]
    print_table(["parameter", "Ω·m or m", "± decades", "least (95 %)", "most (95 %)"], rows, left=1)


def _print_sheets(bound: Any, _summary: dict[str, Any]) -> None:
    if bound.depth.size:
        sheets = zip(bound.depth, bound.conductance, strict=True)
        print_table(["depth (m)", "conductance (S)"], sheets)


def _print_smooth(result: Any, summary: dict[str, Any]) -> None:
    from emcore.inversion.verdict import bound_proviso

    roughness = "variation" if summary["norm"] == "l1" else "roughness"
    print_table(
        ["iteration", "χ²", "rms", "μ", roughness, "step²"],
        [(i.number, i.chi_squared, i.rms, i.mu, i.roughness, i.step) for i in result.history],
    )
    for iteration in result.history:
        if iteration.remark:
            print(f"Iteration {iteration.number}: {iteration.remark}")
    earth = result.earth
    print_table(
        ["top (m)", "thickness (m)", "resistivity (Ω·m)"],
        zip([0.0, *earth.interfaces], [*earth.thickness, None], earth.resistivity, strict=True),
    )
    if result.bound:
        print(result.bound.message_with(bound_proviso(result)))
    if (depth := result.depth_of_investigation) < float("inf"):
        length, unit = (depth, "m") if depth < 1e4 else (depth / 1e3, "km")
        print(f"The data say nothing below {significant(length, 2):g} {unit}.")
