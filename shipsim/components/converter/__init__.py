"""The stages of loss between two parts."""
