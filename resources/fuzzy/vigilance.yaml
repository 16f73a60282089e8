# The fuzzy system of Samima et al. (2018). Copy this file to change it.
#
# A term is a triangle: [left foot, peak, right foot]. Terms may be added, removed or renamed,
# as long as every value of an input belongs to some term. Inputs are clipped to their range.

step: 0.05  # of the grid on which the mean of maximum is taken

variables:  # Table 1
  n100_amplitude:  # its magnitude
    unit: µV
    range: [0, 6]
    terms:
      low: [0, 0, 1]
      medium: [0.25, 2, 4]
      high: [2.5, 6, 6]
  n100_latency:
    unit: ms
    range: [70, 200]
    terms:
      before: [70, 70, 100]
      optimum: [90, 100, 180]
      after: [140, 200, 200]
  p300_amplitude:
    unit: µV
    range: [0, 20]
    terms:
      low: [0, 0, 4]
      medium: [2, 5, 10]  # printed as [2.5 10]
      high: [6, 20, 20]
  p300_latency:
    unit: ms
    range: [200, 700]
    terms:
      before: [200, 200, 270]
      optimum: [250, 312, 550]
      after: [500, 700, 700]
  blink_interval:  # seconds for each blink, so a short one is fast
    unit: s
    range: [0, 10]
    terms:
      fast: [0, 0, 4]
      normal: [2, 5, 7]  # printed as [2.5 7]
      slow: [5, 10, 10]
  n100: &strength
    range: [0, 10]
    terms:
      absent: [0, 0, 1.5]
      low: [0, 2.2, 5]
      moderate: [3.5, 6, 9]
      high: [8, 10, 10]
  p300: *strength
  vigilance:
    range: [0, 10]
    terms:
      none: [0, 0, 1.5]
      low: [0, 2.2, 5]
      moderate: [3.5, 6, 9]
      high: [8, 10, 10]

# What joins the two halves of Fig. 9. These are names only, with no triangles.
erp_grades: [absent, low, moderate, high]

# In each table, every pair of terms needs exactly one rule. A list means "any of these".
rules:
  # Level one, for the N100 and the P300 alike. Our assumption in place of Fig. 7:
  # a peak outside its optimum time counts one grade less.
  component:
    - {amplitude: low, latency: optimum, then: low}
    - {amplitude: medium, latency: optimum, then: moderate}
    - {amplitude: high, latency: optimum, then: high}
    - {amplitude: low, latency: [before, after], then: absent}
    - {amplitude: medium, latency: [before, after], then: low}
    - {amplitude: high, latency: [before, after], then: moderate}

  # Level two is these two tables in a row: 4 x 4 x 3 = 48 rules.
  erp:  # Fig. 9, left: the stronger component counts
    - {p300: absent, n100: absent, then: absent}
    - {p300: absent, n100: low, then: low}
    - {p300: low, n100: [absent, low], then: low}
    - {p300: [absent, low], n100: moderate, then: moderate}
    - {p300: moderate, n100: [absent, low, moderate], then: moderate}
    - {p300: [absent, low, moderate], n100: high, then: high}
    - {p300: high, n100: [absent, low, moderate, high], then: high}

  vigilance:  # Fig. 9, right
    - {erp: absent, blink_interval: [fast, normal, slow], then: none}
    - {erp: low, blink_interval: fast, then: none}
    - {erp: low, blink_interval: [normal, slow], then: low}
    - {erp: [moderate, high], blink_interval: fast, then: low}
    - {erp: [moderate, high], blink_interval: normal, then: moderate}
    - {erp: [moderate, high], blink_interval: slow, then: high}
