"""Choose the model by which an ionic medium moves the constant of a reaction."""
