"""From lifetime laws to counts of failures: pooling, renewals and bounds."""
