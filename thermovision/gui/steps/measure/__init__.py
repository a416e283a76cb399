"""The Measure step: regions, box counting, maps and the lit panel."""
