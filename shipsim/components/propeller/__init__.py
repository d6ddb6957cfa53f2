"""Screws of fixed and controllable pitch (FPP and CPP)."""
