"""What quality control can say of a channel. Light."""

GOOD, DOUBTFUL, BAD = "good", "doubtful", "bad"
