# The defaults are the paper's settings. Times are in seconds.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: [AF3, AF4, F3, F4, P7, P8, O1, O2]}
  preprocess:
    $ref: common.yaml#preprocess
    # The order is odd because an even one has a trough of its ripple where ERPs lie.
    default: {highpass: 0.1, lowpass: 30, filter_type: chebyshev, filter_order: 3, notch: 50}
  ica: {$ref: common.yaml#ica, default: {enabled: true}}
  epochs:
    $ref: common.yaml#epochs
    default: {events: [target, nontarget], offset: -0.5, length: 1.5, baseline: [-0.2, 0]}
  evaluation: {$ref: common.yaml#evaluation}
  events:
    type: object
    additionalProperties: false
    default: {}
    properties:
      target: {$ref: common.yaml#names, default: target}
      nontarget:
        description: null, a name or a list of names
        type: [string, integer, array, "null"]
        items: {type: [string, integer]}
        default: nontarget
      response:
        description: null, a name or a list of names
        type: [string, integer, array, "null"]
        items: {type: [string, integer]}
        default: response
  segment: {type: number, minimum: 5, default: 120}
  erp:
    type: object
    additionalProperties: false
    default: {}
    properties:
      waveform: {enum: [target, difference], default: target}
      min_trials: {type: integer, minimum: 2, default: 5}
      n100:
        type: object
        additionalProperties: false
        default: {}
        properties:
          window:
            description: "a start and an end in seconds, such as [0.07, 0.2]"
            type: array
            minItems: 2
            maxItems: 2
            items: {type: number}
            default: [0.07, 0.2]
          polarity: {enum: [positive, negative], default: negative}
      p300:
        type: object
        additionalProperties: false
        default: {}
        properties:
          window:
            description: "a start and an end in seconds, such as [0.2, 0.7]"
            type: array
            minItems: 2
            maxItems: 2
            items: {type: number}
            default: [0.2, 0.7]
          polarity: {enum: [positive, negative], default: positive}
  blinks:
    type: object
    additionalProperties: false
    default: {}
    properties:
      channel: {$ref: common.yaml#label, default: AF3}
      method: {enum: [paper, adaptive], default: paper}
      interval: {enum: [time_per_blink, mean_gap], default: time_per_blink}
  behaviour:
    type: object
    additionalProperties: false
    default: {}
    properties:
      window:
        description: "the shortest and the longest reaction time in seconds, such as [0.1, 1]"
        type: array
        minItems: 2
        maxItems: 2
        items: {type: number, minimum: 0, maximum: 60}
        default: [0.1, 1]
      lapse: {type: number, exclusiveMinimum: 0, maximum: 60, default: 0.5}
  model:
    type: object
    additionalProperties: false
    default: {}
    properties:
      system: {type: [string, "null"], minLength: 1, default: null}
      vigilance_levels:
        description: "where low, moderate and high begin, such as [1.5, 5, 8]"
        type: array
        minItems: 3
        maxItems: 3
        items: {type: number}
        default: [1.5, 5, 8]
      accuracy_levels:
        description: "where low, moderate and high begin, from 0 to 1, such as [0.3, 0.5, 0.8]"
        type: array
        minItems: 3
        maxItems: 3
        items: {type: number, minimum: 0, maximum: 1}
        default: [0.3, 0.5, 0.8]
