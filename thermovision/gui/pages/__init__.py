"""The pages that carry the path from end to end: details, regions, the chart and the report."""
