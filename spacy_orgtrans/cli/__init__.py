"""The orgtrans command."""
