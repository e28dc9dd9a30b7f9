"""Format 3: lists the readings of an author's laws, and keeps those that give their example.

`readings` lists them, `search` sets them against the `examples`, and `rivals` compares those that
fit. `doubts` holds what is then asked of the author. What has no result to go by is read by the
`fixed_rules`. No module here reads a description, and none looks at how a symbol is spelt.
"""
