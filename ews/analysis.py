"""The decorator behind every function that computes something from a study."""

import functools
import hashlib
import inspect
import threading
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar

from ews.arrays import Array
from ews.errors import EwsError
from ews.parameters import Settings
from ews.study.study import Study

Result = TypeVar("Result", covariant=True)
Extra = ParamSpec("Extra")
Parameters = Mapping[str, Any] | None

KEPT_RESULTS = 8  # Per function, study and as-of date.


class AnalysisWith(Protocol[Extra, Result]):
    """An analysis, with any arguments that follow its parameters."""

    def __call__(
        self, study: Study, parameters: Parameters = None, *args: Extra.args, **kwargs: Extra.kwargs
    ) -> Result: ...


Analysis = AnalysisWith[[], Result]


@dataclass(frozen=True)
class _Entry:
    arguments: object
    read: dict[str, Any]
    outcome: Any


def prepare(study: Study, parameters: Parameters) -> tuple[Study, Settings]:
    """The study as it was known at the as-of date, and the complete settings.

    A plain mapping is laid over the study's own parameters; `Settings` are complete already.
    """
    settings = parameters if isinstance(parameters, Settings) else study.settings.updated(parameters or {})
    return study.until(settings["as_of"]), settings


def fitted_once(study: Study, fit: Callable[[Array], Result], data: Array) -> Result:
    """`fit(data)`, remembered for all the study's as-of dates: what was fitted to earlier years holds on each."""
    key = hashlib.sha256(f"{fit.__qualname__}{data.shape}".encode() + data.tobytes()).digest()
    if key not in study._fits:
        study._fits[key] = fit(data)
    return study._fits[key]


def _as_called(function: Callable[..., Any]) -> inspect.Signature:
    """The signature that callers see: optional `parameters` in the place of `settings`."""
    written = inspect.signature(function)
    study, settings, *extra = written.parameters.values()
    needed = any(p.kind is p.POSITIONAL_OR_KEYWORD and p.default is p.empty for p in extra)
    parameters = settings.replace(name="parameters", annotation=Parameters, default=settings.empty if needed else None)
    return written.replace(parameters=[study.replace(name="study"), parameters, *extra])


def analysis(function: Callable[Concatenate[Study, Settings, Extra], Result]) -> AnalysisWith[Extra, Result]:
    """Give `function(study, settings, ...)` only what was known at the as-of date, and remember its result.

    A result is reused while the parameters that the function actually read are unchanged, so no list of
    dependencies can go stale, and moving a shock never repeats a calibration. Results are kept on the study:
    those of an upload are its visitor's alone, and go when it goes. Callers must not change them in place.
    """
    signature = _as_called(function)
    has_extra = len(signature.parameters) > 2

    def extra_arguments(*args: Any, **kwargs: Any) -> dict[str, Any]:
        """By name and with their defaults, so that every spelling of a call finds the same result."""
        try:
            bound = signature.bind(None, None, *args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{function.__name__}() {error}") from None
        bound.apply_defaults()
        return bound.arguments

    @functools.wraps(function)
    def remembered(study: Study, parameters: Parameters = None, *args: Any, **kwargs: Any) -> Result:
        arguments = extra_arguments(*args, **kwargs) if has_extra or args or kwargs else None
        study, settings = prepare(study, parameters)
        lock, entries = study._results.setdefault(function, (threading.RLock(), deque(maxlen=KEPT_RESULTS)))
        with lock:
            entry = next((e for e in entries if e.arguments == arguments and settings.agrees(e.read)), None)
            if entry is None:
                watched, read = settings.watched()
                try:
                    outcome: Any = function(study, watched, *args, **kwargs)
                except EwsError as error:
                    outcome = error.bare_copy()
                entry = _Entry(arguments, {name: settings[name] for name in read}, outcome)
            else:
                del entries[next(i for i, e in enumerate(entries) if e is entry)]
            entries.appendleft(entry)
        settings.mark_read(entry.read)
        if isinstance(entry.outcome, EwsError):
            raise entry.outcome.bare_copy()
        return entry.outcome

    remembered.__signature__ = signature  # type: ignore[attr-defined]
    remembered.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()} | {
        "return": signature.return_annotation
    }
    return remembered
