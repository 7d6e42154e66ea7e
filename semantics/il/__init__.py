"""IL, the intermediate language of §4, in its functional and its imperative reading."""
