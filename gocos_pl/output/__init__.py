"""What people and other tools read: exports, the report and notebooks."""
