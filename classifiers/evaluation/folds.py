"""Which rows are held out together."""

import numpy as np

from classifiers.models.table import Texts
from holdshort_base.arrays import Bools, Ints

LEAST_SUBJECTS = 3  # One to test on, one to choose settings on, one to fit on.


def subject_folds(subjects: Texts, y: Bools | Ints, most: int) -> Ints:
    """A fold for each row, keeping each subject whole and spreading the classes over the folds.

    With too few subjects for that, each class is cut into consecutive stretches instead.
    """
    names, index = np.unique(subjects, return_inverse=True)
    if len(names) < LEAST_SUBJECTS:
        folds = np.zeros(len(y), dtype=int)
        sizes = np.bincount(y, minlength=2)
        count = max(1, min(most, int(sizes.min())))
        for rows in (np.flatnonzero(y == own) for own in range(len(sizes))):
            folds[rows] = np.arange(len(rows)) * count // max(1, len(rows))
        return folds
    has = np.zeros((len(names), int(y.max()) + 1), dtype=bool)
    has[index, y.astype(int)] = True
    kind = has @ np.arange(has.shape[1]) / has.sum(axis=1)  # Subjects with the same classes are dealt out in turn.
    order = np.lexsort((np.random.RandomState(0).permutation(len(names)), kind))
    result: Ints = (np.argsort(order) % most)[index]
    return result
