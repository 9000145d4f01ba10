"""The parts that the rival algorithms share."""

# How far an algorithm was checked, for its `source`.
PLATEMO = "Follows a description that was checked against PlatEMO 4.15's code, not against the paper."
