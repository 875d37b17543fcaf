"""The untimed graph of configurations, as all of Python sees a domain."""
