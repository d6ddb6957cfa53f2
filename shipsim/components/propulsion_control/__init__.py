"""The lever, the speed governor, pitch control, and the changeover of drives."""
