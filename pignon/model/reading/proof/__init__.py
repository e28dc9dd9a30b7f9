"""Format 3: lists the readings of an author's laws, and keeps those that give their example.

`readings` lists them, by way of `bare_numbers`; `search` sets them against the `examples`, and
`doubts` holds what is then asked of the author. What has no result to go by is read by the
`fixed_rules`. No module here sees a description, and none looks at how a symbol is spelt.
"""
