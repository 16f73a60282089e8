# The defaults are the paper's settings.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: all}
  preprocess: {$ref: common.yaml#preprocess, default: {highpass: 0.5, lowpass: 30, resample: 256}}
  ica: {$ref: common.yaml#ica}
  epochs: {$ref: common.yaml#epochs}
  evaluation: {$ref: common.yaml#evaluation}
  stages: {enum: [auto, states, sessions, runs, events], default: auto}
  stage_is_time: {enum: [auto, true, false], default: auto}
  features:
    type: object
    additionalProperties: false
    default: {}
    properties:
      window: {type: number, minimum: 1, maximum: 600, default: 4}
      wavelet: {enum: [db2, db3, db4, db5, db6, sym4, sym5, sym6], default: db4}
      artefact_threshold: {type: [number, "null"], minimum: 1, default: 3}
  video: {$ref: media.yaml#video}
  speech: {$ref: media.yaml#speech}
  rating_scale:
    description: "the most alert rating and the sleepiest, such as [1, 9]"
    type: array
    minItems: 2
    maxItems: 2
    uniqueItems: true
    items: {type: number}
    default: [0, 10]
  metric:
    type: object
    additionalProperties: false
    default: {}
    properties:
      weights:
        type: object
        additionalProperties: false
        default: {}
        properties:
          alpha: {type: number, minimum: 0, default: 0.6}
          psv: {type: number, minimum: 0, default: 0.25}
          vur: {type: number, minimum: 0, default: 0.15}
      rescale: {enum: [stage, person], default: stage}
