"""Speed and interval coverage. Run `make bench`, or `python -m benchmarks PART ...`."""
