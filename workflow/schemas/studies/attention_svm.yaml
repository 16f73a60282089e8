# The defaults are the paper's settings.
type: object
additionalProperties: false
properties:
  channels: {$ref: common.yaml#channels, default: [F3, F4, Fz, C3, C4, Cz, Pz]}
  preprocess: {$ref: common.yaml#preprocess}
  ica: {$ref: common.yaml#ica}
  epochs: {$ref: common.yaml#epochs}
  evaluation: {$ref: common.yaml#evaluation}
  features:
    type: object
    additionalProperties: false
    default: {}
    properties:
      window: {type: number, minimum: 0.25, default: 15}
      step: {type: number, minimum: 0.1, default: 1}
      smoothing: {type: number, minimum: 0, default: 15}
      bin_width: {type: number, minimum: 0.125, default: 0.5}
      max_frequency: {type: number, exclusiveMinimum: 0, default: 18}
  model:
    type: object
    additionalProperties: false
    default: {}
    properties:
      c: {type: number, exclusiveMinimum: 0, default: 1}
      balance_states: {type: boolean, default: true}
      individual_train_share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.8}
      generic_train_share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.2}
  window_sizes:
    type: array
    uniqueItems: true
    items: {type: number, minimum: 0.25}
    default: [1, 5, 15, 30, 60]
  elimination: {type: boolean, default: true}
