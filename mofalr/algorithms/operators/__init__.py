"""The parts that the rival algorithms share."""

# How far an algorithm was checked, for its `source`.
PLATEMO = (
    "This implementation follows a description that was checked against the code of PlatEMO 4.15, but not against the "
    "paper."
)
