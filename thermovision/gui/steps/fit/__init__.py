"""The Fit step: choosing a model, giving it the rig's values, and what the fit finds."""
