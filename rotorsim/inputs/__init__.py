"""What users type, turned into plain SI: text, tables, units and the base of the schema."""
