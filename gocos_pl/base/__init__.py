"""What every layer may use: limits, files, exact times and terms."""
