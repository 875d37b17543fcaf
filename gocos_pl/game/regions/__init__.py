"""The region engine: the paper's procedure, which ends even if obligations pile up forever."""
