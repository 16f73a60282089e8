# The defaults are the paper's settings.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: all}
  preprocess:
    $ref: common.yaml#preprocess
    default: {highpass: 0.1, bad_channels: {interpolate: true}}
  ica: {$ref: common.yaml#ica, default: {enabled: true}}
  epochs:
    $ref: common.yaml#epochs
    default: {lowpass: 40, reference: average, length: 1.2, step: 1}
  evaluation: {$ref: common.yaml#evaluation}
  features:
    type: object
    additionalProperties: false
    default: {}
    properties:
      bands:
        type: object
        additionalProperties: false
        default: {}
        properties:
          delta: &band
            description: "a low and a high frequency, such as [4, 8]"
            type: array
            minItems: 2
            maxItems: 2
            items: {type: number, exclusiveMinimum: 0}
            default: [0.5, 4]
          theta: {<<: *band, default: [4, 8]}
          alpha: {<<: *band, default: [8, 13]}
          beta: {<<: *band, default: [13, 30]}
  eye:
    type: [object, boolean]  # `false` is short for {enabled: false}
    additionalProperties: false
    default: {}
    properties:
      enabled: {type: boolean, default: true}
      skip_minutes: {type: number, minimum: 0, default: 2}
      events: {enum: [tracker, thresholds, adaptive], default: tracker}
      max_residual: {type: number, exclusiveMinimum: 0, default: 0.005}
      screen:
        type: [object, "null"]
        additionalProperties: false
        required: [resolution, size, distance]
        default: null
        properties:
          resolution:
            description: "a width and a height in pixels, such as [1920, 1080]"
            type: array
            minItems: 2
            maxItems: 2
            items: {type: integer, minimum: 1}
          size:
            description: "a width and a height in metres, such as [0.53, 0.30]"
            type: array
            minItems: 2
            maxItems: 2
            items: {type: number, exclusiveMinimum: 0, maximum: 10}
          distance:
            description: "the distance from the eyes in metres, such as 0.65"
            type: number
            exclusiveMinimum: 0
            maximum: 10
      thresholds:
        type: object
        additionalProperties: false
        default: {}
        properties:
          saccade_velocity: {type: number, exclusiveMinimum: 0, default: 30}
          saccade_amplitude: {type: number, minimum: 0, default: 0.1}
          saccade_onset: {type: number, minimum: 0, default: 0.004}
          saccade_offset: {type: number, minimum: 0, default: 0.2}
          blink_samples: {type: integer, minimum: 1, default: 3}
          blink_margin: {type: number, minimum: 0, default: 0.1}
          merge_fixations: {type: number, minimum: 0, default: 1.0}
  model:
    type: object
    additionalProperties: false
    default: {}
    properties:
      states:
        description: "null, or the alert state and then the other, such as [alert, decrement]"
        type: [array, "null"]
        minItems: 2
        maxItems: 2
        uniqueItems: true
        items: {type: string}
        default: null
      regions:
        type: [object, "null"]
        minProperties: 1
        propertyNames: {$ref: common.yaml#label}
        additionalProperties: {type: array, minItems: 1, items: {type: string}}
        default: null
      c: {type: number, exclusiveMinimum: 0, default: 1}
      folds: {type: integer, minimum: 2, default: 10}
      inner_folds: {type: integer, minimum: 2, default: 2}
      max_training_windows: {type: integer, minimum: 20, maximum: 10000, default: 1000}
