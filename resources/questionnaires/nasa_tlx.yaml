# On the form, performance runs from perfect to failure, so no item is reversed.
title: NASA Task Load Index
range: [0, 20]
items: &items [mental_demand, physical_demand, temporal_demand, performance, effort, frustration]
other_names: {mental: mental_demand, physical: physical_demand, temporal: temporal_demand}
scores:
  workload: {items: *items}
  # An item's weight is how often it was chosen when all pairs of items were compared.
  weighted_workload: {kind: weighted, items: *items}
