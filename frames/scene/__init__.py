"""What shows where and when: layers, notices, streams and the schedule."""
