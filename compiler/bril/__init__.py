"""A source program as Bril, written as a person or a front end would."""
