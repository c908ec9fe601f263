"""What a user's word means: one lookup for ions, salts, solids, reagents and acids.

meanings.py lists what a name can mean, by kind. lookup.py takes the kinds that suit a command.
"""
