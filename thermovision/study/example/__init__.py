"""A simulated film campaign, as a lab's camera and logger would have written it."""

from thermovision.study.example.campaign import Campaign, write_example

__all__ = ["Campaign", "write_example"]
