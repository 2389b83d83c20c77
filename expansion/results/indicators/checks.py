"""Refusing what is not the result that an indicator needs."""

import xarray as xr

from expansion.errors import Finding, InputError

# By argument: a variable that only such a result holds, what it is called, and where to get one.
_NEEDED = {
    "plan": ("limit_shadow_price", "a plan", "plan.nc, or what `expansion.plan` returned"),
    "dispatch": ("running_cost", "a re-dispatch", "dispatch.nc, or what `expansion.redispatch` returned"),
}
_EITHER = "total_cost", "a plan or a re-dispatch", "plan.nc or dispatch.nc"


def refusal(key: str, message: str, remedy: str) -> InputError:
    return InputError(Finding(message, remedy, key=key))


def check_result(result: object, key: str, needs_years: bool = True) -> None:
    variable, name, source = _NEEDED.get(key, _EITHER)
    if not isinstance(result, xr.Dataset) or variable not in result:
        raise refusal(key, f"This is not the dataset of {name}.", f"Pass the opened {source}.")
    if needs_years and "year" not in result.dims:
        raise refusal(key, "It has no dimension `year`.", "Select with a list, as in `.sel(year=[2030])`.")
