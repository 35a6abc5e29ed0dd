"""Number rows by what their columns hold, from 0 in order of first appearance."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.reading.layout.sheet import Field


def text_codes(field: Field) -> Array:
    return field.text.dictionary_encode().indices.to_numpy().astype(np.int64)


def paired_codes(first: Array, second: Array) -> Array:
    return pd.factorize(first * (second.max(initial=0) + 1) + second)[0]
