# Definitions that the studies share.
label:
  type: string
  minLength: 1
  description: a name; put one such as 1, on or no in quotes

names:
  description: a name or a list of names
  anyOf:
    - type: [string, integer]
    - {type: array, minItems: 1, items: {type: [string, integer]}}

quoted_labels:
  description: "a list of names; put numbers in quotes, such as ['01', '02']"
  type: array
  items: {type: string}
  default: []

channels:
  description: "`all`, or a list of channel names such as [F3, Fz]"
  anyOf:
    - const: all
    - {type: array, minItems: 1, items: {type: string}}

preprocess:
  type: object
  additionalProperties: false
  default: {}
  properties:
    montage: {type: string, default: auto}
    highpass: {type: [number, "null"], exclusiveMinimum: 0, default: null}
    lowpass: {type: [number, "null"], exclusiveMinimum: 0, default: null}
    filter_type: {enum: [fir, butterworth, chebyshev], default: fir}
    filter_order: {type: integer, minimum: 1, maximum: 12, default: 4}
    forward_only: {type: boolean}  # planning sets it for states by `response`
    notch: {type: [number, "null"], minimum: 5, default: null}
    reference:
      description: "null, `average`, or a list of channel names"
      anyOf:
        - enum: [null, average]
        - {type: array, minItems: 1, items: {type: string}}
      default: null
    resample: {type: [number, "null"], minimum: 16, default: null}
    clean_per: {enum: [session, recording], default: session}  # bad channels and ICA
    bad_channels:
      type: object
      additionalProperties: false
      default: {}
      properties:
        flat_uv: {type: number, minimum: 0, default: 0.2}
        railed_share: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.05}
        noisy_factor: {type: number, exclusiveMinimum: 1, default: 5}
        spike_uv: {type: number, exclusiveMinimum: 0, default: 5000}
        interpolate: {type: boolean, default: false}
        doubtful:  # planning sets it from `quality`, if that has `doubtful_is_bad`
          type: object
          as_given: true
          additionalProperties: {type: number}

ica:
  type: [object, boolean]  # `true` is short for {enabled: true}
  additionalProperties: false
  default: {}
  properties:
    enabled: {type: boolean, default: false}
    max_components: {type: integer, minimum: 2, default: 30}
    eye_threshold: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: 0.4}
    muscle_threshold: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: 0.8}
    overrides: {type: [string, "null"], default: null}
    iclabel:  # no default, like `epochs.autoreject`: see config/extras.py
      type: [object, boolean]
      additionalProperties: false
      properties:
        enabled: {type: boolean, default: true}
        threshold: {type: number, minimum: 0, maximum: 1, default: 0.8}
        remove:
          type: array
          items: {enum: [eye, muscle, heart, line_noise, channel_noise, other]}
          default: [eye, muscle, heart, line_noise, channel_noise]

epochs:
  type: object
  additionalProperties: false
  default: {}
  properties:
    length: {type: number, minimum: 0.1, default: 1}
    step: {type: [number, "null"], minimum: 0.1, default: null}
    events: {type: array, items: {type: [string, integer]}, default: []}
    offset: {type: number, default: 0}
    baseline:
      description: "null, or a start and an end in seconds, such as [-0.2, 0]"
      type: [array, "null"]
      minItems: 2
      maxItems: 2
      items: {type: number}
      default: null
    reject_uv: {type: [number, "null"], exclusiveMinimum: 0, default: null}
    autoreject: {type: boolean}
    lowpass: {type: [number, "null"], exclusiveMinimum: 0, default: null}
    reference: {enum: [null, average], default: null}

evaluation:
  type: object
  additionalProperties: false
  default: {}
  properties:
    blocks: {type: integer, minimum: 2, default: 5}
    max_subject_folds: {type: integer, minimum: 2, default: 40}
    permutations: {type: integer, minimum: 19, maximum: 100000, default: 99}
    sham_state: {type: [string, "null"], default: null}
    vigilant_state: {type: [string, "null"], default: null}
    rating_column: {type: [string, "null"], minLength: 1, default: null}
