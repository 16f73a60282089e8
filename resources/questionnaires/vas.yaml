title: Visual analogue scale of mood
range: [0, 10]  # sad to happy
items: [mood_before, mood_after]
other_names: {before: mood_before, after: mood_after}
scores:
  mood_change: {kind: change, items: [mood_before, mood_after]}
