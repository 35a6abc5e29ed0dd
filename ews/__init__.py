"""Early warning of liquidity stress.

The names in `__all__`, here and in each topic package, are the public interface. Everything else may change.
"""

from typing import TYPE_CHECKING, Any

from ews.errors import CannotCompute, EwsError, InputError, MissingTable

if TYPE_CHECKING:
    from ews.study import Study, open_study

__version__ = "0.2.0"
__all__ = ["CannotCompute", "EwsError", "InputError", "MissingTable", "Study", "open_study"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `ews --help` does not wait for pandas.
    if name in ("Study", "open_study"):
        from ews import study

        return getattr(study, name)
    raise AttributeError(f"module 'ews' has no attribute {name!r}")
