"""Which rows are held out together."""

import numpy as np

from classifiers.models.table import Texts
from holdshort_base.arrays import Bools, Ints

LEAST_SUBJECTS = 3  # One to test on, one to choose settings on, one to fit on.


def subject_folds(subjects: Texts, y: Bools, most: int) -> Ints:
    """A fold for each row, keeping each subject whole and spreading both classes over the folds.

    With too few subjects for that, each class is cut into consecutive stretches instead.
    """
    names, index = np.unique(subjects, return_inverse=True)
    if len(names) < LEAST_SUBJECTS:
        folds = np.zeros(len(y), dtype=int)
        count = max(1, min(most, int(y.sum()), int((~y).sum())))
        for rows in (np.flatnonzero(y), np.flatnonzero(~y)):
            folds[rows] = np.arange(len(rows)) * count // max(1, len(rows))
        return folds
    share = np.bincount(index, y) / np.bincount(index)
    kind = (share > 0).astype(int) + (share == 1)
    order = np.lexsort((np.random.RandomState(0).permutation(len(names)), kind))
    result: Ints = (np.argsort(order) % most)[index]
    return result
