"""What all problems have."""

from collections.abc import Sequence


class Problem:
    """The data of one instance, in the user's terms. Its kind knows what to do with it.

    Attributes
    ----------
    name
        The instance in results.
    notes
        Remarks on the input, such as a column that was not read. Results repeat them.
    """

    name: str
    notes: Sequence[str] = ()
