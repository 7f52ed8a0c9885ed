"""Published figures and tables, regenerated from the case files in runs/published."""
